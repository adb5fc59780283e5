"""Chooses a procedure for each task, and shapes its answer."""
