"""Takes the figures of docs/cli.md: python3 cli/bench/measure.py [check] [convert] [memory]

Needs Linux with GNU time, `pip install duckdb`, and 1 GB of room in the temporary folder.
"""

import functools
import json
import random
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import duckdb

MB = 1_000_000
TIMED_SIZE = 20 * MB
TURNS = 5
WORDS = "tea cup saucer kettle spoon sugar lemon ginger mint honey pot tray milk biscuit".split()


def build():
    """The paths of the command and of its yardstick."""
    cargo = "cargo build --release -p csvpp-cli --bins --examples --message-format=json".split()
    lines = subprocess.check_output(cargo, cwd=Path(__file__).parent).splitlines()
    built = {Path(it).name: it for it in (json.loads(line).get("executable") for line in lines) if it}
    return built["csvpp"], built["library_read"]


def flat_record(number, rng):
    note = " ".join(rng.choices(WORDS, k=rng.randrange(2, 7)))
    return (
        f"{number},user{rng.randrange(10**6)},{rng.choice(WORDS)},{rng.randrange(10**5):05},"
        f"{rng.randrange(1000)},{rng.randrange(10**6) / 100},{rng.choice(['true', 'false'])},"
        f'"{note}, {rng.choice(WORDS)}"\n'
    )


def nested_record(number, rng):
    items = (
        f"S-{rng.randrange(10**4)}^{rng.randrange(1, 9)}^{rng.randrange(10**4) / 100}"
        for _ in range(rng.randrange(1, 6))
    )
    return (
        f"{number},user{rng.randrange(10**6)},{'~'.join(rng.choices(WORDS, k=rng.randrange(4)))},"
        f"{rng.choice(WORDS)}^{rng.randrange(10**5):05},{'~'.join(items)}\n"
    )


KINDS = {
    "flat": ("id,user,kind,zip,count,price,paid,note\n", flat_record),
    "nested": ("id,user,tags[~],ship^(city^zip),items[~]^(sku^qty^price)\n", nested_record),
}


def generate(folder, kind, size):
    """A file of `size` bytes. Past the timed size its records repeat."""
    (header, record), rng = KINDS[kind], random.Random(1)
    records, length = [], 0
    while length < min(size, TIMED_SIZE):
        records.append(record(len(records), rng))
        length += len(records[-1])
    path = folder / f"{kind}.csv"
    with path.open("w") as file:
        file.write(header)
        for _ in range(max(1, size // TIMED_SIZE)):
            file.writelines(records)
    return path


def program(*command):
    """A contender, which gives its CPU time in seconds."""

    def turn():
        def so_far():
            usage = resource.getrusage(resource.RUSAGE_CHILDREN)
            return usage.ru_utime + usage.ru_stime

        start = so_far()
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
        return so_far() - start

    return turn


def duckdb_conversion(table, output):
    """Runs in this process, so that starting Python and DuckDB does not count."""

    def turn():
        with duckdb.connect(config={"threads": 1}) as database:
            database.execute("SET enable_progress_bar = false")
            start = time.process_time()
            database.execute(f"COPY (FROM {table}) TO '{output}'")
            return time.process_time() - start

    return turn


def contest(title, ours, theirs):
    turns = [(ours(), theirs()) for _ in range(TURNS)]
    ratios = sorted(a / b for a, b in turns)
    a, b = (statistics.median(side) for side in zip(*turns))
    median = statistics.median(ratios)
    print(f"| {title} | {a:.2f} s | {b:.2f} s | {median:.2f} ({ratios[0]:.2f} to {ratios[-1]:.2f}) |")


def schema_of(csvpp, file):
    path = file.with_suffix(".schema")
    path.write_bytes(subprocess.check_output([csvpp, "types", "--schema", file]))
    return path


def assert_same_rows(ours, theirs):
    for a, b in [(ours, theirs), (theirs, ours)]:
        assert duckdb.sql(f"SELECT count(*) FROM (FROM '{a}' EXCEPT ALL FROM '{b}')").fetchall() == [(0,)]
    print(f"The same rows, in {ours.stat().st_size / MB:.0f} MB and {theirs.stat().st_size / MB:.0f} MB")


def measure_check(folder, csvpp, library_read):
    for kind, ways in [("nested", ["value", "typed"]), ("flat", ["text"])]:
        file = generate(folder, kind, TIMED_SIZE)
        for way in ways:
            check = program(csvpp, "check", file)
            contest(f"check, {kind} | library, {way}", check, program(library_read, way, file))


def measure_conversions(folder, csvpp):
    print(f"DuckDB {duckdb.__version__}")
    nested, lines = generate(folder, "nested", TIMED_SIZE), folder / "nested.jsonl"
    parquet, schema = folder / "nested.parquet", schema_of(csvpp, nested)
    for made in [lines, parquet]:
        subprocess.run([csvpp, "convert", nested, made], check=True)
    flat = generate(folder, "flat", TIMED_SIZE)

    # DuckDB cannot read CSV++, so it gets the same records as JSON Lines.
    for source, their_source, extension, flags in [
        (lines, lines, "csv", []),
        (lines, lines, "csv", ["--schema", schema]),
        (nested, lines, "parquet", []),
        (nested, lines, "parquet", ["--schema", schema]),
        (lines, lines, "parquet", []),
        (lines, lines, "parquet", ["--schema", schema]),
        (nested, lines, "jsonl", []),
        (parquet, parquet, "jsonl", []),
        (parquet, parquet, "csv", []),
        (flat, flat, "parquet", []),
        (flat, flat, "parquet", ["--schema", schema_of(csvpp, flat)]),
    ]:
        ours, theirs = folder / f"ours.{extension}", folder / f"theirs.{extension}"
        contest(
            f"{source.name} to {extension} {' '.join(flags[:1])} | from {their_source.name}",
            program(csvpp, "convert", source, ours, *flags),
            duckdb_conversion(f"'{their_source}'", theirs),
        )
        if extension == "parquet":
            assert_same_rows(ours, theirs)

    # DuckDB needs an extension for workbooks, so the yardstick is the command's own Parquet.
    small, workbook = generate(folder, "nested", TIMED_SIZE // 5), folder / "nested.xlsx"
    convert = functools.partial(program, csvpp, "convert")
    contest("nested.csv to xlsx | to parquet", convert(small, workbook), convert(small, parquet))
    contest("nested.xlsx to csv | from parquet", convert(workbook), convert(parquet))
    to_it, from_it = (peak_memory([csvpp, "convert", *it]) for it in [(small, workbook), (workbook,)])
    print(f"To that workbook: {to_it:.1f} MiB, and from it: {from_it:.1f} MiB")

    grouped = folder / "grouped.csv"
    grouped.write_text("a;b\n" + "".join(f"{n * 7919:,};{n / 8:,}\n" for n in range(TIMED_SIZE // 100)))
    flat.write_text(grouped.read_text().replace(",", ""))
    contest(
        "--digit-grouping | the same numbers, not grouped",
        program(csvpp, "convert", grouped, "--to", "parquet", "--digit-grouping", ","),
        program(csvpp, "convert", flat, "--to", "parquet"),
    )


def peak_memory(command, **streams):
    """In MiB. A child of this process would start with its peak, so GNU time stands between."""
    timed = ["/usr/bin/time", "--format=%M", *command]
    done = subprocess.run(timed, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True, **streams)
    return int(done.stderr.split()[-1]) / 1024


def measure_memory(folder, csvpp):
    peaks = {}
    array, document, parquet = folder / "array.json", folder / "document.json", folder / "out.parquet"
    for size in [TIMED_SIZE, 5 * TIMED_SIZE]:
        file = generate(folder, "nested", size)

        def measure(title, *arguments):
            peaks.setdefault(title, []).append(peak_memory([csvpp, *arguments]))

        measure("check", "check", file)
        measure("view", "view", file)
        measure("types", "types", file)
        measure("to another layout", "convert", file, "--layout", "spreadsheet")
        measure("to JSON", "convert", file, array)
        measure("from that JSON", "convert", array)
        with array.open("rb") as items, document.open("wb") as whole:
            whole.write(b'{"features":')
            shutil.copyfileobj(items, whole)
            whole.write(b"}")
        measure("from JSON, with --root", "convert", document, "--root", "features")
        measure("to Parquet", "convert", file, parquet)
        measure("from that Parquet", "convert", parquet)
        with subprocess.Popen(["cat", file], stdout=subprocess.PIPE) as cat:
            peak = peak_memory([csvpp, "convert", "--to", "jsonl"], stdin=cat.stdout)
        peaks.setdefault("to JSON Lines, from a pipe", []).append(peak)
    for title, (small, large) in peaks.items():
        print(f"| {title} | {small:.1f} MiB | {large:.1f} MiB |")


if __name__ == "__main__":
    wanted = sys.argv[1:] or ["check", "convert", "memory"]
    csvpp, library_read = build()
    with tempfile.TemporaryDirectory() as name:
        if "check" in wanted:
            measure_check(Path(name), csvpp, library_read)
        if "convert" in wanted:
            measure_conversions(Path(name), csvpp)
        if "memory" in wanted:
            measure_memory(Path(name), csvpp)
