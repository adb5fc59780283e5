"""Carries out the `from ... map` statements, which turn the rows of a table into facts.

`mapper` does so in memory. `catalog` and `columns` do the same in SQL, for rows that stay in a database.
"""
