"""Other programs read what the `csvpp` on the PATH writes, and it reads what they write."""

import datetime
import json
import random
import re
import subprocess
import tempfile
import unittest
import uuid
from decimal import Decimal
from pathlib import Path

import duckdb
import openpyxl
import pyarrow as pa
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

    def csvpp(self, *arguments):
        return subprocess.check_output(["csvpp", *arguments], cwd=self.folder, encoding="utf-8")

    def convert(self, name, text, output, *flags):
        (self.folder / name).write_text(text, encoding="utf-8")
        self.csvpp("convert", name, output, *flags)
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

    def test_gzipped_pages(self):
        self.assert_both_read(self.convert("in.csv", FILE, "out.parquet.gz"), RECORDS)

    def test_decimals_dates_and_maps(self):
        text = "price,day,at,m^(_map[;]:(key:value))\n9.50,5 Mar 2024,2024-03-05 10:30:00,a:1\n10.00,,,\n"
        path = self.convert("in.csv", text, "out.parquet", "--typed")
        found = duckdb.sql(f"""SELECT max(price), max(day), max("at"), max(m['a']) FROM '{path}'""")
        moment = datetime.datetime(2024, 3, 5, 10, 30)
        self.assertEqual(found.fetchall(), [(Decimal("10.00"), moment.date(), moment, 1)])

    def test_the_types_of_another_writer_are_kept(self):
        moment = datetime.datetime(1969, 12, 31, 23, 59, 59, 123456)
        table = pa.table({
            "i": pa.array([-7, None], pa.int32()),
            "u": pa.array([2**64 - 1, 0], pa.uint64()),
            "f": pa.array([0.1, float("-inf")], pa.float32()),
            "d": pa.array([Decimal("-0.050"), None], pa.decimal128(38, 3)),
            "s": ["12", ""],
            "b": [b"\x00\xff", b""],
            "day": [moment.date(), None],
            "t": [moment.time(), None],
            "at": pa.array([moment, None], pa.timestamp("us")),
            "utc": pa.array([1, None], pa.timestamp("ns", "UTC")),
            "m": pa.array([[(1, [None, 2.5])], None], pa.map_(pa.int64(), pa.list_(pa.float64()))),
            "l": [[{"x": True}, None], []],
        })
        for codec in ["snappy", "zstd", "gzip", "lz4"]:
            pyarrow.parquet.write_table(table, self.folder / "in.parquet", compression=codec)
            self.csvpp("convert", "in.parquet", "out.parquet")
            self.assertTrue(pyarrow.parquet.read_table(self.folder / "out.parquet").equals(table))
        self.assertEqual(
            self.csvpp("convert", "in.parquet", "--to", "jsonl").splitlines()[0],
            '{"i":-7,"u":18446744073709551615,"f":0.1,"d":-0.050,"s":"12","b":"00ff","day":"1969-12-31",'
            '"t":"23:59:59.123456","at":"1969-12-31T23:59:59.123456",'
            '"utc":"1970-01-01T00:00:00.000000001Z","m":{"1":[null,2.5]},"l":[{"x":true},null]}',
        )

    def test_the_old_timestamps_that_spark_writes(self):
        moments = [datetime.datetime(9999, 12, 31, 1, 2, 3, 4), datetime.datetime(1, 1, 1)]
        table = pa.table({"n": [1], "s": [{"at": moments}]})
        pyarrow.parquet.write_table(table, self.folder / "in.parquet", use_deprecated_int96_timestamps=True)
        self.assertEqual(
            self.csvpp("convert", "in.parquet", "--to", "jsonl"),
            '{"n":1,"s":{"at":["9999-12-31T01:02:03.000004Z","0001-01-01T00:00:00Z"]}}\n',
        )

    def test_a_file_of_duckdb(self):
        key = uuid.UUID(int=2**100 + 1)
        columns = f"'{key}'::UUID AS id, 3::TINYINT AS n, unnest(['2024-03-05', 'infinity'])::DATE AS day"
        duckdb.execute(f"COPY (SELECT {columns}) TO '{self.folder / 'in.parquet'}'")
        text = self.csvpp("convert", "in.parquet", "--rejects", "bad.txt")
        self.assertEqual(text, f"id,n,day\n{key},3,2024-03-05\n")
        self.assertEqual((self.folder / "bad.txt").read_text(), "# row 2: day: the date is out of range\n")

    def test_a_workbook_has_typed_cells(self):
        text = "zip,price,paid,ship^(on^to),tags[~]\n02101,9.50,TRUE,2024-03-05^=A1,1~2\n"
        sheet = openpyxl.load_workbook(self.convert("in.csv", text, "out.xlsx")).active
        self.assertEqual([cell.data_type for cell in sheet[2]], list("snbdss"))
        self.assertEqual(
            [cell.value for cell in sheet[2]],
            ["02101", 9.5, True, datetime.datetime(2024, 3, 5), "=A1", "1~2"],
        )

    def test_the_query_in_the_docs(self):
        page = (Path(__file__).parents[3] / "docs/spark-and-duckdb.md").read_text(encoding="utf-8")
        text = re.search(r"\$ cat orders.csv\n(.*?)\$", page, re.S)[1]
        path = self.convert("orders.csv", text, "orders.parquet", "--typed")
        query = re.search(r"```sql\n(.*?)```", page, re.S)[1].replace("orders.parquet", str(path))
        self.assertEqual(duckdb.sql(query).fetchall(), [("Boston", 21.25), ("Oslo", 4.5)])
