"""Answers as text, JSON, files and the report page."""
