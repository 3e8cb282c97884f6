"""The program's side of the runner's protocol (see ../program.ts)."""

import os
import sys
import traceback

CASES = {}


def case(function):
    """Registers a case under its name, with hyphens for underscores."""
    CASES[function.__name__.replace("_", "-")] = function
    return function


def serve_cases(run):
    """`run(function, url)` sets up, runs and closes one case."""

    def attempt(name, url):
        try:
            if name not in CASES:
                raise LookupError(f"no case {name}; there are {', '.join(CASES)}")
            if not url:
                raise LookupError("set DATABASE_URL to an empty database")
            run(CASES[name], url)
        except Exception as error:
            traceback.print_exc()
            print(f"failed: {error!r}", flush=True)
            return False
        print("done", flush=True)
        return True

    if len(sys.argv) > 1:
        sys.exit(0 if attempt(sys.argv[1], os.environ.get("DATABASE_URL")) else 1)
    for line in sys.stdin:
        attempt(*line.rstrip("\n").split("\t")[:2])
