"""The language: immutable trees for concepts, statements, tasks and answers, with their parser and printer."""
