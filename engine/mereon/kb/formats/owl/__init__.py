"""Reads OWL 2. Every syntax is parsed into the terms of the functional one, so there is just one translation."""

ENDINGS = (".owl", ".ofn", ".owx", ".omn", ".rdf", ".ttl", ".nt", ".xml")
