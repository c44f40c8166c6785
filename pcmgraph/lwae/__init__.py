"""The least worst absolute error method of Anholcer and Fülöp."""
