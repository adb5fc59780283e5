"""General algorithms that know nothing of the logic."""
