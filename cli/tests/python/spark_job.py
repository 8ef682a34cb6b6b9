"""Runs the Spark programs of docs/spark-and-duckdb.md with the `csvpp` on the PATH.

It needs Java and `pip install pyspark`, which is too large a download for CI.
"""

import os
import re
import subprocess
import sys
import tempfile
from decimal import Decimal
from pathlib import Path

PAGE = (Path(__file__).resolve().parents[3] / "docs/spark-and-duckdb.md").read_text(encoding="utf-8")

# On its own, the second part would have integers for its zip codes and prices, and text for its days.
PARTS = [
    "id,zip,price,day,tags[~]\n1,02101,9.50,2024-03-05,a~b\n",
    "zip,id,price,day,tags[~]\n90210,2,3,,\n",
    "id,zip,price,day\n3,0150,10.25,6 Mar 2024\n",
]

TYPES = (
    "b,i,u,f,d,day,at,utc,m^(_map[;]:(key:value))\n"
    "TRUE,1,18446744073709551615,1.5,9.50,2024-03-05,2024-03-05 10:00:00,2024-03-05T10:00:00Z,k:v\n"
)


def main():
    query, job = re.findall(r"```python\n(.*?)```", PAGE, re.S)
    orders, conversion = re.search(r"\$ cat orders.csv\n(.*?)\$ (.*?)\n", PAGE, re.S).groups()
    Path("orders.csv").write_text(orders)
    Path("parts").mkdir()
    for number, part in enumerate(PARTS):
        Path(f"parts/part-{number}.csv").write_text(part)
    for command in [conversion, re.search(r"```sh\n(.*?)```", PAGE, re.S)[1]]:
        subprocess.run(command, shell=True, check=True)

    names = {"__name__": "__main__"}
    exec(query + job, names)
    rows = [(it.id, it.zip, it.price, str(it.day), it.tags) for it in names["orders"].sort("id").collect()]
    assert rows == [
        (1, "02101", Decimal("9.50"), "2024-03-05", ["a", "b"]),
        (2, "90210", Decimal("3.00"), "None", []),
        (3, "0150", Decimal("10.25"), "2024-03-06", None),
    ], rows

    subprocess.run(["csvpp", "convert", "--typed", "-", "types.parquet"], input=TYPES, text=True, check=True)
    types = [name for _, name in names["spark"].read.parquet("types.parquet").dtypes]
    expected = "boolean bigint decimal(20,0) double decimal(18,2) date timestamp_ntz timestamp map<string,string>"
    assert types == expected.split(), types
    print(f"Spark {names['spark'].version} read the parts as one table")
    names["spark"].stop()


if __name__ == "__main__":
    os.environ.update(PYSPARK_PYTHON=sys.executable, SPARK_LOCAL_IP="127.0.0.1")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main()
