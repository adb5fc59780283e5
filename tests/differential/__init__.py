"""Gives random tasks to every procedure that fits and to the reference, and compares the answers."""
