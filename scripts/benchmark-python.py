#!/usr/bin/env python3
"""Compares a call of the installed package with the same call of the library, in one run."""

import statistics
import subprocess
import timeit
from functools import partial
from pathlib import Path

import certl

ROOT = Path(__file__).resolve().parent.parent
MODELS = ["kripke/coffee.kripke", "nets/crossing.tapn", "compare/mutex-after.smv"]
CALLS = 500


def main() -> None:
    """Print the median microseconds of both, for each small model."""
    example = ["--release", "--quiet", "--package=certl-python", "--example=library_call"]
    print("| Model | Library, µs | Python, µs | More, µs |\n|---|--:|--:|--:|")
    for name in MODELS:
        model = ROOT / "corpus" / name
        command = ["cargo", "run", *example, str(model), str(CALLS)]
        library = 1e6 * float(subprocess.check_output(command, cwd=ROOT))
        times = timeit.repeat(partial(certl.check, model), number=1, repeat=CALLS)
        python = 1e6 * statistics.median(times)
        print(f"| {name} | {library:.0f} | {python:.0f} | {python - library:.0f} |")


if __name__ == "__main__":
    main()
