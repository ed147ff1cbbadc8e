"""Answers the four properties of the random graph with Storm, and says how long that took."""

import sys
import time
from pathlib import Path

import stormpy

# Each edge is a choice, so a scheduler picks a path: these are E[p U q], A[p U q], AF q and EG p.
PROPERTIES = ['Pmax>=1 ["p" U "q"]', 'Pmin>=1 ["p" U "q"]', 'Pmin>=1 [F "q"]', '!Pmin>=1 [F !"p"]']


def main() -> None:
    """Read the model that the argument names, and print a verdict a line."""
    transitions, start = Path(sys.argv[1]), time.perf_counter()
    model = stormpy.build_model_from_explicit(
        str(transitions), str(transitions.with_suffix(".lab"))
    )
    for text in PROPERTIES:
        result = stormpy.model_checking(model, stormpy.parse_property(text))
        print("true" if result[0] else "false")
    print("seconds", time.perf_counter() - start)


if __name__ == "__main__":
    main()
