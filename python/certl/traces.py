"""Paths that show a verdict."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from certl import _native


@dataclass(frozen=True)
class Trace:
    """A path, as a sequence of states. `pandas.DataFrame(trace.states)` makes a table of it."""

    states: list[dict[str, Any]]
    """A program's variables, a net's places, or for a graph `state` and its atoms."""
    steps: list[str | None]
    """The transition or process from each state to the next, where the model names it."""
    end: Literal["goal", "loop", "deadlock", "cut"]
    loop: int | None
    """If it ends in a loop, the earlier position whose state the last one is."""

    def __len__(self) -> int:
        return len(self.states)

    def __getitem__(self, position: int) -> dict[str, Any]:
        return self.states[position]

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return iter(self.states)


def read(outcome: _native.Outcome, index: int, nodes: Mapping[str, Hashable]) -> Trace | None:
    """The trace of one result. `nodes` has the object that each state of a graph was given as."""
    if (found := outcome.trace(index)) is None:
        return None
    variables, positions, end, loop = found
    values: dict[str, Any] = {}
    states = []
    for _, changes in positions:
        for variable, value in changes:
            values[variables[variable]] = nodes[str(value)] if nodes and variable == 0 else value
        states.append(dict(values))
    return Trace(states, [step for step, _ in positions[1:]], end, loop)
