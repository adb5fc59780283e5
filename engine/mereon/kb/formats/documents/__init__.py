"""Reads JSON, YAML and XML documents as graphs with labelled edges, which can be checked against a schema."""
