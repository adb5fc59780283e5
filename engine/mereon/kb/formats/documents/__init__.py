"""JSON, YAML and XML documents as graphs."""
