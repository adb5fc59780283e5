"""Text to and from the trees of `mereon.logic`."""
