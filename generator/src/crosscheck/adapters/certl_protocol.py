"""The tool's side of certl's batch protocol, which docs/crosscheck.md describes."""

import json
import shlex
import subprocess
import sys
from collections.abc import Callable, Iterable
from typing import Any, TypedDict

Tree = list[Any]
"""A formula: its operator, then its operands, as in ["EF", ["atom", "p"]]."""


class Case(TypedDict):
    """One case. Which of these fields it has depends on its kind."""

    id: int
    atoms: list[str]
    initial: list[int]
    labels: list[list[str]]
    successors: list[list[int]]
    fair: list[Tree]
    tree: Tree
    bnet: str
    pnml: str
    task: str


def batch() -> list[Case]:
    """Read the batch file that the command line names."""
    with open(sys.argv[1], encoding="utf-8") as file:
        cases: list[Case] = json.load(file)["cases"]
    return cases


def reply(case: Case, answer: str) -> None:
    """Print an answer. The tool may have left a line of its own unfinished."""
    print(f"\n{case['id']} {' '.join(answer.split())}", flush=True)


def note(text: str) -> None:
    """Say what the tool is asked, in its own terms, for the page of a finding."""
    print(text, file=sys.stderr)


def run(*words: str) -> str:
    """Run a program, note that, and give what it prints."""
    output = subprocess.run(
        words, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False
    ).stdout
    note(f"$ {shlex.join(words)}\n{output}")
    return output


def serve_answers(answer: Callable[[Case], str]) -> None:
    """Answer each case of the batch."""
    for case in batch():
        try:
            reply(case, answer(case))
        except Exception as error:  # noqa: BLE001 - whatever the tool raises is its crash
            reply(case, f"error {type(error).__name__}: {error}")


def serve(satisfying: Callable[[Case], Iterable[int]]) -> None:
    """Answer each case of the batch with its satisfying states."""
    serve_answers(lambda case: " ".join(["states", *map(str, sorted(satisfying(case)))]))
