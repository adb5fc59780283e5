"""Graph schemas and μALCQ, after Calvanese, De Giacomo and Lenzerini."""
