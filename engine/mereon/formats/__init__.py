"""Files to the statements of `mereon.logic`."""
