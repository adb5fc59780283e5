"""Files to the statements of `mereon.language`."""
