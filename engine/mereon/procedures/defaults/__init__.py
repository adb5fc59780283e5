"""Default reasoning: grounds the defaults, splits the theory into parts, and runs `programs/defaults` on each."""
