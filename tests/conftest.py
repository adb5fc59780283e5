import os
import shutil
import sys
from importlib.util import find_spec

import pytest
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


POSTGIS = pytest.param("postgis", marks=pytest.mark.service)
SPARK = pytest.param("spark", marks=[pytest.mark.service, pytest.mark.xdist_group("spark")])


@pytest.fixture(params=["duckdb", POSTGIS, SPARK])
def database(request):
    """The address of each back end. MEREON_POSTGIS names a PostGIS database in which the tests may make tables."""
    if request.param == "postgis":
        return os.environ.get("MEREON_POSTGIS") or pytest.skip("no PostGIS: MEREON_POSTGIS is not set")
    if request.param == "spark":
        if not (find_spec("pyspark") and shutil.which("java")):
            pytest.skip("no Spark: it needs the `spark` extra and Java")
        return "spark://local[2]"
    return None


def pytest_itemcollected(item):
    if {"browser", "server"} & set(item.fixturenames):
        item.add_marker(pytest.mark.service)
