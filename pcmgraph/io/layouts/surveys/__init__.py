"""Surveys: tables that hold the comparisons of several people, or for several questions.

`wide` finds a table with a row for each person and columns for each pair. A list of ratios with a
column for the person is found by `layouts.lists`. They are built from:

- `headings`: which pair a heading names.
- `pair_columns`: which columns of a wide survey hold the answers to each pair.
- `in_order`: the same, if the user names the items and the headings do not count.
- `answers`: which ratio an answer stands for.
- `people`: whose answers a row holds, and how they become that person's judgements.

These modules are imported for every file. So their regular expressions are plain strings, which
`re` compiles on first use: compiling them all would slow the start of every command.
"""
