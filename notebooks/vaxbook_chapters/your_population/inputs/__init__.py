"""Readers' own contact matrices and populations, from the file to one set of age bands.

Both readers take the same steps: find the table (`_layout`, `_square`), select rows (`_selection`),
find ages and counts, which gives one long table (`_columns`), drop totals (`_totals`), and check
the bands (`bands`) and units (`population`, `contacts`).
"""
