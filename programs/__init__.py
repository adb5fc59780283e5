"""The ASP programs, one folder for each calculus."""
