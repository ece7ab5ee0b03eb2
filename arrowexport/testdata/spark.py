"""Checks that shards which mqdb indexed apart are one table in a local Spark.

usage: spark.py MQDB
"""

import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from interop import TYPES_QUERY
from pyspark.sql import SparkSession

SHARDS = {"north": "# Kale\n\n```go\nsow()\n```\n", "south": "# Figs\n\n```go\npick()\n```\n\n```sh\ndry\n```\n"}


class Spark(unittest.TestCase):
    binary: Path
    folder: Path
    spark: SparkSession

    @classmethod
    def setUpClass(cls) -> None:
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
        cls.spark = (
            SparkSession.builder.master("local[2]")
            .config("spark.ui.enabled", "false")
            .config("spark.sql.session.timeZone", "UTC")
            .config("spark.sql.warehouse.dir", str(cls.folder / "warehouse"))
            .getOrCreate()
        )
        cls.addClassCleanup(cls.spark.stop)
        for name, text in SHARDS.items():
            (cls.folder / f"{name}.md").write_text(text, "utf-8")
            (cls.folder / "lake" / f"shard={name}").mkdir(parents=True)
            cls.mqdb("index", f"{name}.md", "-o", f"{name}.mq-db")
            cls.mqdb("export", "--db", f"{name}.mq-db", "-o", f"lake/shard={name}/blocks.parquet")

    @classmethod
    def mqdb(cls, *args: str) -> None:
        subprocess.run([cls.binary, *args], cwd=cls.folder, capture_output=True, check=True)

    def test_shards_join_within_themselves(self) -> None:
        self.spark.read.parquet(str(self.folder / "lake")).createOrReplaceTempView("blocks")
        rows = self.spark.sql("""
            SELECT h.shard, get_json_object(h.properties, '$.slug'), b.lang
            FROM blocks h JOIN blocks b
              ON b.shard = h.shard AND b.document_id = h.document_id AND h.pre < b.pre AND b.post < h.post
            WHERE h.depth = 1 AND b.block_type = 'code' ORDER BY 1, 3""").collect()
        self.assertEqual(
            [tuple(row) for row in rows], [("north", "kale", "go"), ("south", "figs", "go"), ("south", "figs", "sh")]
        )

    def test_types(self) -> None:
        self.mqdb("export", TYPES_QUERY, ".", "-o", "types.parquet")
        frame = self.spark.read.parquet(str(self.folder / "types.parquet"))
        self.assertEqual(
            [kind for _, kind in frame.drop("nothing").dtypes],
            ["bigint", "double", "boolean", "string", "date", "timestamp_ntz", "timestamp", "string"],
        )
        values, nulls = frame.selectExpr(*(f"CAST({name} AS STRING)" for name in frame.columns)).collect()
        noon = "2024-02-29 12:00:00.25"
        self.assertEqual(tuple(values), (str(2**63 - 1), "1.5", "true", "", "2024-02-29", noon, noon, "[1,null]", None))
        self.assertEqual(set(nulls), {None})


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    Spark.binary = Path(sys.argv[1]).resolve()
    unittest.main(argv=sys.argv[:1])
