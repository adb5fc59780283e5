"""OWL 2. Every syntax is read into the terms of the functional one, and those are translated once."""

SUFFIXES = (".owl", ".ofn", ".owx", ".omn", ".rdf", ".ttl", ".nt", ".xml")
