"""Parquet and GeoParquet files, which DuckDB reads as they are."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from mereon.kb.formats.file_format import TableFormat, TableQuery

if TYPE_CHECKING:
    from mereon.backends.databases.duck import Duck


class ParquetFormat(TableFormat):
    """One Parquet file. Its columns keep their types, and the names of its folders add none."""

    name = "Parquet"
    endings = (".parquet", ".geoparquet", ".pq")

    def query(self, duck: Duck, path: Path, layer: str | None, scratch: Path) -> TableQuery:
        return TableQuery(f"SELECT * FROM read_parquet({duck.file_literal(path)}, hive_partitioning = false)")
