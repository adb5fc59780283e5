"""Settles what a model of the tableau owes: tests on values, and restrictions on modal roles."""
