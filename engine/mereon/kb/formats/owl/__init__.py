"""OWL 2. Every syntax is read into the terms of the functional one, and those are translated once."""

ENDINGS = (".owl", ".ofn", ".owx", ".omn", ".rdf", ".ttl", ".nt", ".xml")
