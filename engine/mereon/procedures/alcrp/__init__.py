"""The tableau for ALCRP and its extensions, whose rules are in `programs/alcrp`. It is the general procedure."""
