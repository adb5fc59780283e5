"""Decides the theory atoms in a model of the tableau: tests on values, and restrictions on modal roles."""
