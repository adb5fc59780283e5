"""Times two queries over generated parks against SQL written by hand, on the same engine and the same tables.

    python benchmarks/parks.py [--features N]... [--postgis URL] [--spark]

It makes the tables parks, lakes and playgrounds, in a schema `mereon_benchmark` on PostGIS, and drops them afterwards.
Mereon's time is that of `select` on a loaded knowledge base. Both sides return their rows to Python, and must agree.
"""

import argparse
import statistics
import tempfile
import time
from pathlib import Path

import duckdb
import duckdb_extension_spatial

from mereon import KnowledgeBase

TERMS = """
feature loc : region
role hasLake : Park -> Lake
ParkWithLake <= Park and [hasLake.loc tpp loc]
Park4Playing <= Park and [hasPlAr.loc tpp loc]
from sql "select id, geom from {0}parks" map ?id : Park and [loc = ?geom]
from sql "select id from {0}parks where wet" map ?id : ParkWithLake
from sql "select id from {0}parks where playful" map ?id : Park4Playing
from sql "select id, park, geom from {0}lakes" map ?id : Lake and [loc = ?geom], (?park, ?id) : hasLake
from sql "select id, park, geom from {0}playgrounds" map ?id : [loc = ?geom], (?park, ?id) : hasPlAr
"""
# Each of the four cases has a lake and a playground that are in a table, or only promised by the kind of park.
FLAWED = """
SELECT l.park FROM {0}lakes l JOIN {0}playgrounds g ON g.park = l.park WHERE NOT ST_ContainsProperly(l.geom, g.geom)
UNION SELECT id FROM {0}parks WHERE wet AND playful
UNION SELECT p.id FROM {0}parks p JOIN {0}playgrounds g ON g.park = p.id
  WHERE p.wet AND NOT ST_ContainsProperly(p.geom, g.geom)
UNION SELECT p.id FROM {0}parks p JOIN {0}lakes l ON l.park = p.id WHERE p.playful AND (ST_CoveredBy(l.geom, p.geom)
  OR NOT ST_Intersects(l.geom, p.geom) OR ST_Touches(l.geom, p.geom))
"""
INSIDE = "SELECT l.id, p.id FROM {0}lakes l JOIN {0}parks p ON ST_ContainsProperly(p.geom, l.geom)"
QUERIES = {
    "park query": ("?x", "?x : Park and [not hasLake.loc ntppi hasPlAr.loc]", FLAWED),
    "spatial join": ("?l, ?p", "?l : Lake, ?p : Park, [?l.loc ntpp ?p.loc]", INSIDE),
}


def tables(features: int) -> dict[str, str]:
    """A third each of parks, lakes and playgrounds, as 32-gons. Most playgrounds are islands in their park's lake."""
    rows = f"FROM generate_series(0, {features // 3 - 1}) AS numbers (n)"
    ashore = "CAST(n % 13 = 0 AS INT) * 27"

    def disc(shift: str, radius: int) -> str:
        return f"ST_Buffer(ST_Point(n % 1000 * 100 + {shift}, floor(n / 1000) * 100), {radius}) AS geom"

    return {
        "parks": f"SELECT 'park ' || n AS id, n % 7 = 0 AS wet, n % 11 = 0 AS playful, {disc('0', 40)} {rows}",
        "lakes": f"SELECT 'lake ' || n AS id, 'park ' || n AS park, {disc('0', 20)} {rows}",
        "playgrounds": f"SELECT 'play ' || n AS id, 'park ' || n AS park, {disc(ashore, 5)} {rows}",
    }


def timed(work):
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def compare(engine: str, features: int, address: str, text: str, by_hand, prefix: str = "") -> None:
    runs = 1 if engine == "Spark" else 21 if features <= 100_000 else 5
    with KnowledgeBase(database=address, timeout=1800) as kb:
        loading, consistent = timed(lambda: kb.add(text).consistent())
        assert consistent
        for title, (variables, pattern, sql) in QUERIES.items():
            ours, theirs = [], []
            for _ in range(runs):
                seconds, found = timed(lambda: kb.select(variables, pattern))  # noqa: B023
                ours.append(seconds)
                seconds, expected = timed(lambda: sorted(by_hand(sql.format(prefix))))  # noqa: B023
                theirs.append(seconds)
                assert found == expected, (title, found if not isinstance(found, list) else len(found), len(expected))
            mine, hand = statistics.median(ours), statistics.median(theirs)
            figures = (
                f"{hand:.2f} | {mine:.2f} | {mine / hand:.2f} | {ours[0]:.2f}"
                if engine != "Spark"
                else f"| | | {mine:.2f}"
            )
            print(f"| {engine} | {features:,} | {title} | {len(found):,} | {figures} | {loading:.1f} |", flush=True)


def on_duckdb(features: int, folder: Path, *, spark: bool) -> None:
    def connect(**options):
        connection = duckdb.connect(folder / "parks.duckdb", **options)
        connection.load_extension(str(next(Path(duckdb_extension_spatial.__file__).parent.rglob("*.duckdb_extension"))))
        return connection

    with connect() as connection:
        for name, select in tables(features).items():
            connection.execute(f"CREATE TABLE {name} AS {select}")
            connection.execute(
                f"COPY (SELECT * REPLACE (ST_AsWKB(geom) AS geom) FROM {name}) TO '{folder / name}.parquet'"
            )
    with connect(read_only=True) as connection:

        def by_hand(sql):
            return connection.execute(sql).fetchall()

        compare("DuckDB", features, str(folder / "parks.duckdb"), TERMS.format(""), by_hand)
        if spark:
            text = TERMS.format("")
            for name in tables(features):
                text = text.replace(f"from {name}", f"from parquet.`{folder / name}.parquet`")
            compare("Spark", features, "spark://local", text, by_hand)


def on_postgis(features: int, url: str) -> None:
    import psycopg

    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute("CREATE SCHEMA mereon_benchmark")
        try:
            for name, select in tables(features).items():
                table = f"mereon_benchmark.{name}"
                connection.execute(f"CREATE TABLE {table} AS {select}; ALTER TABLE {table} ADD PRIMARY KEY (id)")
                connection.execute(f"CREATE INDEX ON {table} USING gist (geom)")
                connection.execute(f"VACUUM ANALYZE {table}")
            connection.execute("SET jit = off")  # as Mereon does; it makes both sides faster
            prefix = "mereon_benchmark."
            compare(
                "PostGIS", features, url, TERMS.format(prefix), lambda sql: connection.execute(sql).fetchall(), prefix
            )
        finally:
            connection.execute("DROP SCHEMA mereon_benchmark CASCADE")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--features", type=int, action="append")
    parser.add_argument("--postgis", metavar="URL")
    parser.add_argument("--spark", action="store_true")
    options = parser.parse_args()
    print("| engine | features | query | answers | by hand | Mereon | ratio | first time | load and check |")
    print("|---" * 9 + "|")
    for features in options.features or (100_000, 1_000_000):
        with tempfile.TemporaryDirectory() as folder:
            on_duckdb(features, Path(folder), spark=options.spark)
        if options.postgis:
            on_postgis(features, options.postgis)


if __name__ == "__main__":
    main()
