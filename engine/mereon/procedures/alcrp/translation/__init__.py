"""Translates a knowledge base into the input of the tableau in `programs/alcrp`."""
