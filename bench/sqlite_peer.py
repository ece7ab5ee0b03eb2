"""SQLite as the benchmark's peer, in WAL mode with full sync.

DATABASE [ARROW_FILE]   answer a statement on each line of stdin with a line of JSON;
                        the file's id and content become the FTS5 table `blocks`
"""

import json
import sqlite3
import sys
import time

import pyarrow.ipc

SAMPLE_ROWS = 500


def index(connection: sqlite3.Connection, path: str) -> None:
    table = pyarrow.ipc.open_file(path).read_all()
    connection.execute("CREATE VIRTUAL TABLE blocks USING fts5(content, tokenize = 'unicode61 remove_diacritics 0')")
    rows = zip(table["id"].to_pylist(), table["content"].to_pylist(), strict=True)
    connection.execute("BEGIN")
    connection.executemany("INSERT INTO blocks (rowid, content) VALUES (?, ?)", rows)
    connection.execute("INSERT INTO blocks (blocks) VALUES ('optimize')")
    connection.execute("COMMIT")


def serve(connection: sqlite3.Connection) -> None:
    for statement in sys.stdin:
        start = time.perf_counter()
        rows = connection.execute(statement).fetchall()
        seconds = time.perf_counter() - start
        sample = rows[:SAMPLE_ROWS] + rows[max(SAMPLE_ROWS, len(rows) - SAMPLE_ROWS) :]
        print(json.dumps({"seconds": seconds, "rows": len(rows), "sample": sample}), flush=True)


if __name__ == "__main__":
    database = sqlite3.connect(sys.argv[1], isolation_level=None)
    database.execute("PRAGMA journal_mode = WAL")
    database.execute("PRAGMA synchronous = FULL")
    if len(sys.argv) > 2:
        index(database, sys.argv[2])
    serve(database)
