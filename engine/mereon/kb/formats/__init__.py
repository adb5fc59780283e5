"""Reads files: knowledge, tables and map layers, graph documents, rules and constraint networks.

`file_format` has the interface of a format, and `known_formats` the list from which one is chosen for a file.
"""
