"""The reasoning procedures: a folder for each calculus, named like the folder of its rules in `programs/`."""
