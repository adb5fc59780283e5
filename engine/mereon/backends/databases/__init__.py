"""The SQL engines that can hold a knowledge base's rows: DuckDB, PostGIS and Spark.

Each implements `protocol.Database`, and has a `Dialect` that writes its SQL.
"""
