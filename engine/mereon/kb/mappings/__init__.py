"""The `from ... map` statements, which turn the rows of a table into facts, in memory or in a database."""
