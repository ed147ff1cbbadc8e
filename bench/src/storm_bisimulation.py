"""Minimises a graph with Storm, and says how long reading and minimising took."""

import multiprocessing
import sys
import time
from pathlib import Path

import stormpy
from stormpy import transformations

PATIENCE = 30


def minimise(transitions: Path) -> None:
    """Each edge is a choice with probability 1, so Storm's strong bisimulation is the graph's."""
    start = time.perf_counter()
    model = stormpy.build_model_from_explicit(
        str(transitions), str(transitions.with_suffix(".lab"))
    )
    transformations.perform_bisimulation(model, [])
    print(f"{time.perf_counter() - start:.2f} s", flush=True)


def main() -> None:
    """Minimise the model that the argument names, in a process that can be ended."""
    worker = multiprocessing.get_context("fork").Process(target=minimise, args=[Path(sys.argv[1])])
    worker.start()
    worker.join(PATIENCE)
    if worker.is_alive():
        worker.kill()
        print(f"over {PATIENCE} s")
    elif worker.exitcode:
        sys.exit(2)


if __name__ == "__main__":
    main()
