"""DuckDB as the benchmark's peer.

load DATABASE TABLE=ARROW_FILE...   copy mqdb's exports into a native DuckDB file
serve DATABASE THREADS              answer a query on each line of stdin with a line of JSON
"""

import json
import sys
import time

import duckdb
import pyarrow.ipc

SAMPLE_ROWS = 500


def load(database: str, tables: list[str]) -> None:
    with duckdb.connect(database) as connection:
        for table in tables:
            name, path = table.split("=", 1)
            connection.from_arrow(pyarrow.ipc.open_file(path).read_all()).create(name)
        connection.execute("CREATE MACRO under(pre, post, a, b) AS a < pre AND post < b")
        connection.execute("ANALYZE")
        connection.execute("CHECKPOINT")


def serve(database: str, threads: str) -> None:
    # Tables in memory are not compressed, which is DuckDB at its fastest.
    connection = duckdb.connect(config={"threads": threads})
    # A slow query would draw it among the answers.
    connection.execute("SET enable_progress_bar = false")
    quoted = database.replace("'", "''")
    connection.execute(f"ATTACH '{quoted}' AS saved (READ_ONLY)")
    connection.execute("COPY FROM DATABASE saved TO memory")
    connection.execute("DETACH saved")
    for query in sys.stdin:
        start = time.perf_counter()
        table = connection.sql(query).to_arrow_table()
        seconds = time.perf_counter() - start
        parts = [table.slice(0, SAMPLE_ROWS), table.slice(max(SAMPLE_ROWS, len(table) - SAMPLE_ROWS))]
        sample = [row for part in parts for row in zip(*(column.to_pylist() for column in part.columns), strict=True)]
        print(json.dumps({"seconds": seconds, "rows": len(table), "sample": sample}, default=float), flush=True)


if __name__ == "__main__":
    if sys.argv[1] == "load":
        load(sys.argv[2], sys.argv[3:])
    else:
        serve(sys.argv[2], sys.argv[3])
