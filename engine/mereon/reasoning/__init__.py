"""The reasoning services."""
