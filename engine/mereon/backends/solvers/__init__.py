"""The only code that talks to a solver. What goes to clingo is a number, never a user's text."""
