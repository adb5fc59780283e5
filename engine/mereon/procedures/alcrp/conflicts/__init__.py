"""Finds the sets of probes that the facts contradict."""
