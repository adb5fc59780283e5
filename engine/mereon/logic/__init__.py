"""Immutable concepts, formulas, statements and tasks. No input, output or solver."""
