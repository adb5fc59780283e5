"""The process that does the reasoning and can be killed, and the two ends of the line to it."""
