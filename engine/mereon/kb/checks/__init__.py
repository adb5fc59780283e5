"""What the grammar cannot check: types, names, and the rules that statements must keep among themselves."""
