"""Text to and from the trees of `mereon.language`."""
