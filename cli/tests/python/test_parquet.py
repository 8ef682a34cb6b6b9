"""Other programs read the Parquet of the `csvpp` on the PATH, and find the values of the file."""

import json
import random
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

import duckdb
import pyarrow.parquet

FILE = """\
id,zip,paid,big,tags[~],ship.city,ship.geo^(lat^lon),items[~]^(sku^price^bins[;]),grid[~]^(item[;])
1,02101,true,18446744073709551615,gift~"a, b",Boston,42.36^-71.06,A-1^4.5^1;2~B-7^12^,1;2~3
2,90210,,0,,,,,
3,,false,,日本語,Oslo,,~C^^7,~4
"""

RECORDS = [
    {
        "id": 1, "zip": "02101", "paid": True, "big": 2**64 - 1, "tags": ["gift", "a, b"],
        "ship": {"city": "Boston", "geo": {"lat": 42.36, "lon": -71.06}},
        "items": [
            {"sku": "A-1", "price": 4.5, "bins": [1, 2]},
            {"sku": "B-7", "price": 12.0, "bins": []},
        ],
        "grid": [[1, 2], [3]],
    },
    {
        "id": 2, "zip": "90210", "paid": None, "big": 0, "tags": [],
        "ship": None, "items": [], "grid": [],
    },
    {
        "id": 3, "zip": "", "paid": False, "big": None, "tags": ["日本語"],
        "ship": {"city": "Oslo", "geo": None},
        "items": [None, {"sku": "C", "price": None, "bins": [7]}],
        "grid": [[], [4]],
    },
]


class Parquet(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def convert(self, name, text, output):
        (self.folder / name).write_text(text, encoding="utf-8")
        subprocess.run(["csvpp", "convert", name, output], cwd=self.folder, check=True)
        return self.folder / output

    def assert_both_read(self, path, records):
        # As JSON, so that 1, 1.0 and True differ.
        expected = json.dumps(records, indent=0)
        table = pyarrow.parquet.read_table(path)
        self.assertEqual(json.dumps(table.to_pylist(), indent=0), expected)
        found = duckdb.read_parquet(str(path))
        rows = [dict(zip(found.columns, row)) for row in found.fetchall()]
        self.assertEqual(json.dumps(rows, indent=0), expected)

    def test_a_nested_file(self):
        self.assert_both_read(self.convert("in.csv", FILE, "out.parquet"), RECORDS)

    def test_random_records_over_several_batches(self):
        rng = random.Random(1)
        words = ["tea", "a, b", 'say "hi"', "x~y^z;", "é\n", "007"]

        def item():
            return {"name": rng.choice(words), "at": [rng.random() for _ in range(rng.randrange(3))]}

        records = [
            {
                "id": rng.randrange(-(2**63), 2**63),
                "best": item() if rng.random() < 0.7 else None,
                "items": [item() for _ in range(rng.randrange(4))],
            }
            for _ in range(30_000)
        ]
        lines = "".join(json.dumps(record) + "\n" for record in records)
        text = self.convert("in.jsonl", lines, "between.csv").read_text(encoding="utf-8")
        self.assert_both_read(self.convert("in.csv", text, "out.parquet"), records)

    def test_the_query_in_the_docs(self):
        page = (Path(__file__).parents[3] / "docs/spark-and-duckdb.md").read_text(encoding="utf-8")
        text = re.search(r"\$ cat orders.csv\n(.*?)\$", page, re.S)[1]
        path = self.convert("orders.csv", text, "orders.parquet")
        query = re.search(r"```sql\n(.*?)```", page, re.S)[1].replace("orders.parquet", str(path))
        self.assertEqual(duckdb.sql(query).fetchall(), [("Boston", 21.25), ("Oslo", 4.5)])
