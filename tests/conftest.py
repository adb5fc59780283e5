import os
import sys

from hypothesis import HealthCheck, settings

# MEREON_EXAMPLES=2000 runs a long search on new seeds. Without it the examples are few, and the same every time.
examples = os.environ.get("MEREON_EXAMPLES")
settings.register_profile(
    "mereon",
    max_examples=int(examples or 60),
    derandomize=not examples,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("mereon")
sys.setrecursionlimit(20_000)
