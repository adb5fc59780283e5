"""One HTML page, with maps and drawings, that needs nothing beside it."""
