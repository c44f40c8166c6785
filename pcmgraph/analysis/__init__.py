"""Questions about a PCM beyond its LWAE weights."""
