"""Reads files, and holds a checked knowledge base."""
