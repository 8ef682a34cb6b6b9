"""Takes the figures of docs/cli.md: python3 cli/bench/measure.py [time] [memory]

Needs Linux with GNU time, `pip install duckdb`, and 6 GB of room in the temporary folder.
"""

import json
import random
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import duckdb

MB = 1_000_000
TURNS = 7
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
    """A file of `size` bytes. Past 100 MB its records repeat."""
    (header, record), rng = KINDS[kind], random.Random(1)
    records, length = [], 0
    while length < 100 * MB:
        records.append(record(len(records), rng))
        length += len(records[-1])
    path = folder / f"{kind}.csv"
    with path.open("w") as file:
        file.write(header)
        for _ in range(size // (100 * MB)):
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


def duckdb_conversion(source, output, options=""):
    """Runs in this process, so that starting Python and DuckDB does not count."""

    def turn():
        with duckdb.connect(config={"threads": 1}) as database:
            database.execute("SET enable_progress_bar = false")
            start = time.process_time()
            database.execute(f"COPY (FROM read_csv('{source}'{options})) TO '{output}'")
            return time.process_time() - start

    return turn


def contest(title, ours, theirs):
    turns = [(ours(), theirs()) for _ in range(TURNS)]
    ratios = sorted(a / b for a, b in turns)
    a, b = (statistics.median(side) for side in zip(*turns))
    median = statistics.median(ratios)
    print(f"| {title} | {a:.2f} s | {b:.2f} s | {median:.2f} ({ratios[0]:.2f} to {ratios[-1]:.2f}) |")


def measure_time(folder, csvpp, library_read):
    for kind, ways in [("nested", ["value", "typed"]), ("flat", ["text"])]:
        file = generate(folder, kind, 100 * MB)
        for way in ways:
            check = program(csvpp, "check", file)
            contest(f"check, {kind} | library, {way}", check, program(library_read, way, file))

    ours, theirs = folder / "ours.parquet", folder / "theirs.parquet"
    convert = program(csvpp, "convert", file, ours)
    for options in ["", ", sample_size = -1"]:
        title = f"Parquet, flat | DuckDB {duckdb.__version__}{options}"
        contest(title, convert, duckdb_conversion(file, theirs, options))
    differences = duckdb.sql(f"FROM '{ours}' EXCEPT ALL FROM '{theirs}'").fetchall()
    assert not differences and len(duckdb.sql(f"FROM '{ours}'")) == len(duckdb.sql(f"FROM '{theirs}'"))
    print(f"Parquet sizes: {ours.stat().st_size / MB:.0f} MB and {theirs.stat().st_size / MB:.0f} MB")


def peak_memory(command, **streams):
    """In MiB. A child of this process would start with its peak, so GNU time stands between."""
    timed = ["/usr/bin/time", "--format=%M", *command]
    done = subprocess.run(timed, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True, **streams)
    return int(done.stderr) / 1024


def measure_memory(folder, csvpp):
    peaks = {}
    json_file, output = folder / "out.json", folder / "out"
    for size in [100 * MB, 1000 * MB]:
        file = generate(folder, "nested", size)
        for title, arguments in {
            "check": ["check", file],
            "view": ["view", file],
            "types": ["types", file],
            "to another layout": ["convert", file, "--layout", "spreadsheet"],
            "to JSON": ["convert", file, json_file],
            "from that JSON": ["convert", json_file],
            "to Parquet": ["convert", file, output, "--to", "parquet"],
        }.items():
            peaks.setdefault(title, []).append(peak_memory([csvpp, *arguments]))
        json_file.unlink()
        with subprocess.Popen(["cat", file], stdout=subprocess.PIPE) as cat:
            peak = peak_memory([csvpp, "convert", "--to", "jsonl"], stdin=cat.stdout)
        peaks.setdefault("to JSON Lines, from a pipe", []).append(peak)
    for title, (small, large) in peaks.items():
        print(f"| {title} | {small:.1f} MiB | {large:.1f} MiB |")


if __name__ == "__main__":
    wanted = sys.argv[1:] or ["time", "memory"]
    csvpp, library_read = build()
    with tempfile.TemporaryDirectory() as name:
        if "time" in wanted:
            measure_time(Path(name), csvpp, library_read)
        if "memory" in wanted:
            measure_memory(Path(name), csvpp)
