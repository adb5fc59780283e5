"""Query containment and evaluation under a schema, by the calculus of Bertino, Elmagarmid and Hacid."""
