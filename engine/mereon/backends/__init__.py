"""What the procedures stand on: solvers, concrete domains and databases."""
