"""Builds the page of `--report`: one HTML file with maps, answers and drawings, which loads nothing else."""
