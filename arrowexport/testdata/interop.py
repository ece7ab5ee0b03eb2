"""Checks that pyarrow, pandas, Polars and DuckDB read mqdb's exports with the right values, types and NULLs.

usage: interop.py MQDB
"""

import datetime as dt
import json
import subprocess
import sys
import tempfile
import unittest
import uuid
from decimal import Decimal
from pathlib import Path

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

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

WIDE, ID = Decimal("-1234567890123456789012345678.0123456789"), uuid.UUID("550e8400-e29b-41d4-a716-446655440000")
EXACT_ROW = (Decimal("0.10"), WIDE, b"\x00\xff", ID, [0.5, -2.0])
EXACT_QUERY = f"""SELECT 0.1::DECIMAL(6,2) AS d, '{WIDE}'::DECIMAL(38,10) AS w, X'00ff' AS b, '{ID}'::UUID AS u,
                  '[0.5, -2]'::VECTOR(2) AS v UNION ALL SELECT NULL, NULL, NULL, NULL, NULL"""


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
            pq.read_table(self.export("q.parquet", query)),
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

    def test_decimals_bytes_uuids_and_vectors(self) -> None:
        rows = [EXACT_ROW, (None,) * len(EXACT_ROW)]
        for table in self.tables(EXACT_QUERY):
            self.assertEqual([tuple(row.values()) for row in table.to_pylist()], rows)
            relation = duckdb.from_arrow(table)
            self.assertEqual(list(map(str, relation.types[:4])), ["DECIMAL(6,2)", "DECIMAL(38,10)", "BLOB", "UUID"])
            self.assertEqual(relation.select("* REPLACE (v::FLOAT[] AS v)").fetchall(), rows)
        self.assertEqual(duckdb.read_parquet(str(self.export("exact.parquet", EXACT_QUERY))).fetchall(), rows)
        frame = pd.read_feather(self.export("exact.arrow", EXACT_QUERY))
        self.assertEqual((frame["w"][0], frame["v"][0].tolist()), (WIDE, EXACT_ROW[-1]))

    def test_insert_from_pandas(self) -> None:
        pd.DataFrame({"w": [WIDE], "v": [[0.1, -2.0]]}).to_feather(self.folder / "in.arrow")
        script = """CREATE TEMP TABLE t (w DECIMAL(38,10), v VECTOR(2));
                    INSERT INTO t SELECT * FROM read_arrow('in.arrow'); SELECT * FROM t"""
        self.assertEqual(self.mqdb("sql", script, "-F", "jsonl").decode(), f'{{"w":{WIDE},"v":[0.1,-2.0]}}\n')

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

    def test_polars(self) -> None:
        for frame in (
            pl.read_ipc(self.export("types.arrow", TYPES_QUERY)),
            # Polars takes Parquet's JSON for bytes.
            pl.read_parquet(self.export("types.parquet", TYPES_QUERY)).cast({"j": pl.String}),
        ):
            self.assertEqual(frame.rows(), [tuple(value for _, _, _, value in TYPES), (None,) * len(TYPES)])

    def test_parquet_bounds_skip_no_match(self) -> None:
        """Several row groups, with empty text in the first and text too long for a bound in the second."""
        query = """SELECT value AS n, CASE value WHEN 1 THEN '' WHEN 200000 THEN repeat('z', 5000)
                   ELSE 'text ' || value END AS s FROM generate_series(1, 300000)"""
        path = self.export("groups.parquet", query)
        footer = pq.read_metadata(path)
        self.assertEqual([footer.row_group(i).column(1).is_stats_set for i in range(3)], [True, False, True])
        self.assertEqual(footer.row_group(2).column(0).statistics.max, 300_000)
        for text, n in [("", 1), ("z" * 5000, 200_000), ("text 299999", 299_999)]:
            self.assertEqual(pd.read_parquet(path, filters=[("s", "=", text)])["n"].tolist(), [n])
            self.assertEqual(pl.scan_parquet(path).filter(pl.col("s") == text).collect()["n"].to_list(), [n])
            self.assertEqual(
                duckdb.execute("SELECT n FROM read_parquet(?) WHERE s = ?", [str(path), text]).fetchall(), [(n,)]
            )

    def test_shards_are_one_table(self) -> None:
        for name in ("guide", "long"):
            (self.folder / "lake" / f"shard={name}").mkdir(parents=True)
            self.export(f"lake/shard={name}/blocks.parquet", "SELECT * FROM blocks", f"{name}.md")
        lake, counts = self.folder / "lake", {"guide": len(GUIDE_BLOCKS), "long": PARAGRAPHS}
        self.assertEqual(pd.read_parquet(lake)["shard"].value_counts().to_dict(), counts)
        self.assertEqual(dict(pl.read_parquet(lake).group_by("shard").len().rows()), counts)
        relation = duckdb.read_parquet(f"{lake}/*/*.parquet", hive_partitioning=True)
        self.assertEqual(dict(relation.aggregate("shard, count(*)").fetchall()), counts)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    Interop.binary = Path(sys.argv[1]).resolve()
    unittest.main(argv=sys.argv[:1])
