"""Opens the engine that the address after `--database` names. Its library is imported only then."""

import os
import re

from mereon.backends.databases.protocol import Database, DatabaseError, missing_extra

EMBEDDED = "duckdb"


def is_embedded(url: str | None) -> bool:
    return url in (None, EMBEDDED, "duckdb:", "duckdb://", "duckdb://:memory:", "duckdb:///:memory:")


def connect(url: str | None) -> Database:
    if url is None or is_embedded(url) or url.startswith("duckdb:") or re.fullmatch(r"[^:]*\.(duckdb|db)", url):
        from mereon.backends.databases.duck import Duck

        file = None if url is None or is_embedded(url) else re.sub(r"^duckdb:(//)?", "", url)
        if file and not os.path.isfile(file):
            raise DatabaseError(f"there is no file {file}")
        return Duck(file and os.path.abspath(file))
    if url.startswith(("postgresql://", "postgres://")):
        try:
            from mereon.backends.databases.postgis import Postgis
        except ImportError:
            raise missing_extra("postgis") from None
        return Postgis(url)
    if url == "spark" or url.startswith("spark://"):
        try:
            from mereon.backends.databases.spark import Spark
        except ImportError:
            raise missing_extra("spark") from None
        return Spark("spark://local" if url == "spark" else url)
    raise DatabaseError("its address must be `duckdb`, or start with duckdb:, postgresql:// or spark://")
