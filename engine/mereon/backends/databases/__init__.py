"""SQL engines behind one protocol: DuckDB, PostGIS and Spark."""
