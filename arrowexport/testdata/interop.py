"""Checks that pyarrow, pandas and DuckDB read mqdb's exports with the right values, types and NULLs.

usage: interop.py MQDB
"""

import datetime as dt
import json
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import duckdb
import pandas as pd
import pyarrow as pa

GUIDE = "---\ntitle: Café\ntags: [a, b]\n---\n# 日本語\n\n007\n\n```go\nmain()\n```\n"
GUIDE_BLOCKS = [
    ("yaml", "title: Café\ntags: [a, b]", None),
    ("heading", "日本語", None),
    ("paragraph", "007", None),
    ("code", "main()", "go"),
]
PARAGRAPHS = 20_000  # Several record batches.

# A column's name, SQL, Arrow type and value.
NOON = dt.datetime.fromisoformat("2024-02-29 12:00:00.250")
TYPES = [
    ("i", "9223372036854775807", pa.int64(), 2**63 - 1),
    ("f", "1.5", pa.float64(), 1.5),
    ("b", "1 < 2", pa.bool_(), True),
    ("empty", "''", pa.string(), ""),
    ("d", "CAST('2024-02-29' AS DATE)", pa.date32(), NOON.date()),
    ("naive", "CAST('2024-02-29 12:00:00.250' AS DATETIME)", pa.timestamp("us"), NOON),
    ("utc", "CAST('2024-02-29 12:00:00.250' AS TIMESTAMP)", pa.timestamp("us", "UTC"), NOON.replace(tzinfo=dt.UTC)),
    ("j", "CAST('[1, null]' AS JSON)", pa.json_(), "[1,null]"),
    ("nothing", "NULL", pa.null(), None),
]
# One row of values, and one of NULLs.
TYPES_QUERY = (
    "SELECT "
    + ", ".join(f"CASE WHEN id = 0 THEN {sql} END AS {name}" for name, sql, _, _ in TYPES)
    + " FROM documents ORDER BY id"
)


class Interop(unittest.TestCase):
    binary: Path
    folder: Path

    @classmethod
    def setUpClass(cls) -> None:
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        (cls.folder / "guide.md").write_text(GUIDE, "utf-8")
        (cls.folder / "long.md").write_text("".join(f"p{n}\n\n" for n in range(PARAGRAPHS)), "utf-8")
        cls.mqdb("index", ".")

    @classmethod
    def mqdb(cls, *args: str) -> bytes:
        done = subprocess.run([cls.binary, *args], cwd=cls.folder, capture_output=True, check=False)
        if done.returncode:
            raise AssertionError(done.stderr.decode())
        return done.stdout

    def export(self, name: str, *query: str) -> Path:
        self.mqdb("export", *query, "-o", name)
        return self.folder / name

    def tables(self, query: str) -> list[pa.Table]:
        """A result by each way out of mqdb."""
        tables = [
            pa.ipc.open_file(self.export("q.arrow", query).read_bytes()).read_all(),
            pa.ipc.open_stream(self.export("q.arrows", query).read_bytes()).read_all(),
            pa.ipc.open_stream(self.mqdb("sql", query, "-F", "arrow")).read_all(),
        ]
        for table in tables:
            table.validate(full=True)
        return tables

    def test_pyarrow_types(self) -> None:
        for table in self.tables(TYPES_QUERY):
            for name, _, kind, value in TYPES:
                with self.subTest(name):
                    self.assertEqual(table[name].type, kind)
                    self.assertEqual(table[name].to_pylist(), [value, None])

    def test_empty_result_keeps_its_schema(self) -> None:
        for table in self.tables("SELECT id, content FROM blocks WHERE id < 0"):
            self.assertEqual((table.num_rows, table.schema.types), (0, [pa.int64(), pa.string()]))

    def test_pandas_types(self) -> None:
        frame = pd.read_feather(self.export("types.feather", TYPES_QUERY), dtype_backend="pyarrow")
        self.assertTrue(frame.iloc[1].isna().all())
        for name, _, _, value in TYPES[:-1]:
            with self.subTest(name):
                self.assertEqual(frame[name][0], value)

    def test_pandas_blocks(self) -> None:
        frame = pd.read_feather(self.export("blocks.arrow"))
        self.assertEqual(frame["id"].dtype, "int64")
        self.assertEqual(frame["content"].tolist(), [b[1] for b in GUIDE_BLOCKS] + [f"p{n}" for n in range(PARAGRAPHS)])
        self.assertEqual(frame["lang"].dropna().tolist(), ["go"])
        self.assertEqual(json.loads(frame["properties"][0]), {"title": "Café", "tags": ["a", "b"]})

    def test_duckdb_types(self) -> None:
        for table in self.tables(TYPES_QUERY):
            relation = duckdb.from_arrow(table).select("* EXCLUDE (nothing)")
            self.assertEqual(
                ", ".join(map(str, relation.types)),
                "BIGINT, DOUBLE, BOOLEAN, VARCHAR, DATE, TIMESTAMP, TIMESTAMP WITH TIME ZONE, JSON",
            )
            # Fetching a time with a zone would need pytz.
            rows = relation.select("* REPLACE (epoch(utc) AS utc)").fetchall()
            values = [
                NOON.replace(tzinfo=dt.UTC).timestamp() if name == "utc" else value for name, _, _, value in TYPES[:-1]
            ]
            self.assertEqual(rows, [tuple(values), (None,) * len(values)])

    def test_duckdb_blocks(self) -> None:
        for table in self.tables("SELECT * FROM blocks"):
            blocks = duckdb.from_arrow(table)
            guide = blocks.filter("document_id = 0").order("pre")
            self.assertEqual(guide.select("block_type, content, lang").fetchall(), GUIDE_BLOCKS)
            self.assertEqual(guide.filter("depth = 1").select("properties ->> 'slug'").fetchall(), [("日本語",)])
            self.assertEqual(blocks.count("*").fetchall(), [(len(GUIDE_BLOCKS) + PARAGRAPHS,)])


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    Interop.binary = Path(sys.argv[1]).resolve()
    unittest.main(argv=sys.argv[:1])
