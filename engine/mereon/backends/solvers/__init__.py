"""The only code that talks to clingo or Z3. The shipped programs get numbers in place of users' names and values."""
