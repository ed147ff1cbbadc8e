"""The tool's side of certl's batch protocol, which docs/crosscheck.md describes."""

import json
import sys
from collections.abc import Callable, Iterable
from typing import Any, TypedDict

Tree = list[Any]
"""A formula: its operator, then its operands, as in ["EF", ["atom", "p"]]."""


class Case(TypedDict):
    """A formula on a structure whose states are numbered from 0."""

    id: int
    atoms: list[str]
    initial: list[int]
    labels: list[list[str]]
    successors: list[list[int]]
    fair: list[Tree]
    tree: Tree


def serve(satisfying: Callable[[Case], Iterable[int]]) -> None:
    """Answer each case of the batch file that the command line names."""
    with open(sys.argv[1], encoding="utf-8") as file:
        cases: list[Case] = json.load(file)["cases"]
    for case in cases:
        try:
            answer = " ".join(["states", *map(str, sorted(satisfying(case)))])
        except Exception as error:  # noqa: BLE001 - whatever the tool raises is its crash
            answer = " ".join(f"error {type(error).__name__}: {error}".split())
        # The tool may have left a line of its own unfinished.
        print(f"\n{case['id']} {answer}", flush=True)
