"""Spark SQL. It has no spatial predicates, so a geometry is WKB and Shapely runs on the executors."""

import os
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction

import pyarrow
from py4j.protocol import Py4JError
from pyspark.errors import PySparkException
from pyspark.sql import SparkSession
from pyspark.sql.pandas.functions import arrow_udf

from mereon.backends.databases.dialect import Dialect, listed
from mereon.backends.databases.protocol import ColumnKind, DatabaseError, DisconnectedError, Row
from mereon.backends.databases.spark_functions import FUNCTIONS
from mereon.backends.domains import regions
from mereon.language.metric import Metric

_KINDS: dict[str, ColumnKind] = {
    **dict.fromkeys(["byte", "short", "integer", "long"], "integer"),
    "string": "text",
    "double": "float",
    "float": "single",
    "decimal": "decimal",
    "binary": "binary",
}
_SETTINGS = {
    "spark.sql.ansi.enabled": "true",
    "spark.sql.ansi.doubleQuotedIdentifiers": "true",
    "spark.sql.execution.arrow.localRelationThreshold": "1MB",
}
_LOCAL = {
    "spark.driver.host": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.ui.enabled": "false",
    "spark.sql.shuffle.partitions": str(2 * (os.cpu_count() or 1)),
}


class SparkDialect(Dialect):
    """The SQL of Spark, whose spatial tests are the functions of `spark_functions`."""

    name = "spark"
    TEXT = "STRING"
    DOUBLE = "DOUBLE"
    GEOMETRY = "BINARY"
    INLINE = ""
    FENCE = ""
    ROW_NUMBER = "row_number() OVER (ORDER BY monotonically_increasing_id())"
    partitioned = True

    def identifier(self, name: str) -> str:
        return "`" + name.replace("`", "``") + "`"

    def text(self, value: str) -> str:
        # `$` is escaped because Spark would expand ${...} even in a literal.
        return "'" + re.sub(r"[\\'\0$]", lambda found: f"\\u{ord(found[0]):04x}", value) + "'"

    def composed(self, text: str) -> str:
        return f"mereon_composed({text})"

    def matches(self, text: str, pattern: str) -> str:
        return f"{text} RLIKE " + self.text(rf"(?s)\A(?:{pattern})\z")

    def from_wkt(self, text: str) -> str:
        return f"mereon_from_wkt({text})"

    def from_wkb(self, binary: str) -> str:
        return binary

    def wkb(self, geometry: str) -> str:
        return geometry

    def bounds(self, geometry: str) -> list[str]:
        return [f"mereon_bounds({geometry}).{edge}" for edge in ("xmin", "ymin", "xmax", "ymax")]

    def box(self, west: str, south: str, east: str, north: str) -> str:
        return f"mereon_box({west}, {south}, {east}, {north})"

    def exact_measure(self, name: str, operands: Sequence[str], metric: Metric) -> str:
        how = f"'{name}', {self.number(metric.unit)}, {self.text(metric.system or '')}"
        return f"mereon_measure({operands[0]}, {operands[-1]}, {how})"

    def is_sound(self, geometry: str, *, area: bool) -> str:
        return f"mereon_is_sound({geometry}, {area})"

    def relates(self, left: str, label: int, right: str, tolerance: Fraction) -> str:
        return f"mereon_rcc8({left}, {right}, {self.number(regions.slack(tolerance))}) IN ({listed(label)})"


class Spark:
    """A Spark session. `url` is `spark://local`, `spark://local[N]`, or the address of a cluster's master."""

    def __init__(self, url: str) -> None:
        self.dialect: Dialect = SparkDialect()
        local = re.fullmatch(r"spark://local(\[[\d*]+\])?", url)
        if local:
            os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
            os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
        builder = SparkSession.Builder().appName("mereon").master(f"local{local[1] or '[*]'}" if local else url)
        for key, value in (_LOCAL if local else {}).items():
            builder = builder.config(key, value)
        builder = builder.config("spark.log.level", "OFF").config("spark.ui.showConsoleProgress", "false")
        with _translated():
            self._session = builder.getOrCreate().newSession()
            for key, value in _SETTINGS.items():
                self._session.conf.set(key, value)
            for name, (function, result) in FUNCTIONS.items():
                self._session.udf.register(name, arrow_udf(function, result))
        self._kept: list[str] = []

    def columns(self, select: str) -> dict[str, ColumnKind]:
        with _translated():
            fields = self._session.sql(select).schema
        return {field.name: _KINDS.get(field.dataType.typeName(), "other") for field in fields}

    def rows(self, select: str) -> list[Row]:
        with _translated():
            return [tuple(row) for row in self._session.sql(select).collect()]

    def systems(self, select: str, column: str) -> list[str | None]:
        return [None]

    def upload(self, name: str, columns: Sequence[str], batches: Iterable[list[Row]]) -> None:
        schema = pyarrow.schema([(column, pyarrow.string()) for column in columns])
        parts = [pyarrow.record_batch([*map(list, zip(*batch, strict=True))], schema=schema) for batch in batches]
        with _translated():
            self._session.createDataFrame(pyarrow.Table.from_batches(parts, schema)).createOrReplaceTempView(name)

    def keep(self, name: str, select: str, geometry: str | None) -> bool:
        with _translated():
            self._session.sql(select).cache().createOrReplaceTempView(name)
        self._kept.append(name)
        return True

    def close(self) -> None:
        with _translated():
            for name in self._kept:
                self._session.catalog.dropTempView(name)


@contextmanager
def _translated() -> Iterator[None]:
    try:
        yield
    except (PySparkException, Py4JError, ConnectionError) as error:
        lines = [line.strip() for line in str(error).splitlines() if line.strip()] or [type(error).__name__]
        cause = next((line for line in reversed(lines) if re.match(r"[\w.]+(Error|Exception): ", line)), lines[0])
        raise (DisconnectedError if isinstance(error, ConnectionError) else DatabaseError)(
            cause.split(" SQLSTATE")[0][:500]
        ) from None
