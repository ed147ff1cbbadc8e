"""Answers properties of a Boolean network with AEON, and says how long that took."""

import sys
import time
from pathlib import Path

from biodivine_aeon import AsynchronousGraph, BooleanNetwork, ModelChecking


def main() -> None:
    """Read the network and the `-f FORMULA` pairs of the arguments, and print a verdict a line."""
    start = time.perf_counter()
    network = BooleanNetwork.from_bnet(Path(sys.argv[1]).read_text(encoding="utf-8"))
    graph = AsynchronousGraph.mk_for_model_checking(network.remove_regulation_constraints(), 0)
    for formula in sys.argv[3::2]:
        violating = ModelChecking.verify(
            graph, f"~({formula.replace('!', '~').replace('->', '=>')})"
        )
        print("true" if violating.is_empty() else "false")
    print("seconds", time.perf_counter() - start)


if __name__ == "__main__":
    main()
