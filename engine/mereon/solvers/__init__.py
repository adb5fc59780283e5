"""The only code that talks to a solver. Everything that crosses this border is a number, never a user's text."""
