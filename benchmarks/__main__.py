"""Run the benchmarks on SQLite, and on the PostgreSQL server in TEST_DATABASE_URL if it is set."""

import argparse
import os
import sys

from . import (
    board,
    distribution,
    feeds,
    form,
    history,
    ingest,
    mail,
    records,
    reports,
    serving,
    shapes,
)

BENCHMARKS = {
    "ingest": ingest,
    "reports": reports,
    "form": form,
    "records": records,
    "shapes": shapes,
    "serving": serving,
    "history": history,
    "feeds": feeds,
    "mail": mail,
    "board": board,
    "distribution": distribution,
}


def main() -> int:
    """Run the chosen benchmarks, and return 1 if any figure missed its target."""
    databases = {"sqlite": ""}
    if postgres := os.environ.get("TEST_DATABASE_URL"):
        databases["postgresql"] = postgres
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=", ".join(BENCHMARKS))
    parser.add_argument("--on", choices=list(databases))
    options = parser.parse_args()
    missed = False
    for database in [options.on] if options.on else databases:
        print(database)
        for name in options.names or BENCHMARKS:
            for figure in BENCHMARKS[name].measure(databases[database]):
                print(figure, flush=True)
                missed |= figure.missed
    return int(missed)


sys.exit(main())
