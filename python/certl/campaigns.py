"""Tests a model checker that is written in Python against certified answers."""

import json
import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, fields
from typing import Any, Literal

from certl import _native
from certl.graphs import strings
from certl.models import Path, Strings


@dataclass(frozen=True)
class Case:
    """A graph whose states are the numbers from 0, and a formula."""

    formula: str
    tree: list[Any]
    """The formula as its operator and its operands, such as `["EF", ["atom", "p"]]`."""
    successors: list[list[int]]
    labels: list[list[str]]
    initial: list[int]
    atoms: list[str]
    fair: list[list[Any]]
    """The fairness constraints, as trees."""
    deadlocks: Literal["refuse", "loop", "stop", "prune"]

    @property
    def states(self) -> range:
        """All states."""
        return range(len(self.successors))


@dataclass(frozen=True)
class Finding:
    """A disagreement, on a case that is as small as shrinking made it."""

    case: Case
    outcome: str
    """`wrong`, or `crash` for an exception."""
    expected: str
    """The certified answer, in words."""
    found: str
    page: str = field(repr=False)
    """A report in Markdown that is ready to send."""


@dataclass(frozen=True, repr=False)
class Campaign:
    """What a cross-check found. It is true if there is no disagreement."""

    cases: int
    outcomes: dict[str, int]
    """The number of cases for each outcome, such as `agrees`, `wrong` and `unsupported`."""
    findings: list[Finding]
    text: str

    def assert_agrees(self) -> None:
        """Fail a test with each shrunk case and both answers, unless there is no disagreement."""
        __tracebackhide__ = True
        if not self:
            raise AssertionError(f"the checker disagrees with certified answers\n\n{self.text}")

    def __bool__(self) -> bool:
        return self.outcomes.keys() <= {"agrees", "unsupported"}

    def __repr__(self) -> str:
        return self.text.rstrip()


def crosscheck(
    function: Callable[[Case], bool | Iterable[int]],
    *,
    cases: int = 1000,
    seed: int = 0,
    logic: Literal["ctl", "ltl", "ctl*"] = "ctl",
    operators: Strings | None = None,
    plan: Literal["swarm", "small"] = "swarm",
    states: int | None = None,
    size: int | None = None,
    atoms: int | None = None,
    fair: bool = False,
    deadlocks: Literal["loop", "stop", "prune"] | None = None,
    suite: Path | None = None,
    max_findings: int = 10,
    save: Path | None = None,
) -> Campaign:
    """Compare a checker with certified answers on random cases, and shrink each disagreement.

    The function gives the satisfying states of a case, or whether all initial states satisfy it. It
    raises `NotImplementedError` for a case that it does not support, and any other exception counts
    as a crash. It is called on this thread, with no time limit. `operators` names those it has.
    """

    def answer(text: str) -> bool | tuple[bool, str] | list[int]:
        case = _case(text)
        count = len(case.states)
        try:
            reply = function(case)
            if isinstance(reply, bool):
                return reply
            return [_state(state, count) for state in reply]
        except NotImplementedError as error:
            return True, str(error) or "NotImplementedError"
        except Exception as error:  # noqa: BLE001 - whatever the checker raises is its crash
            return False, f"{type(error).__name__}: {error}"

    options = {
        "name": getattr(function, "__name__", type(function).__name__),
        "operators": None if operators is None else strings(operators, "operators"),
        "cases": cases,
        "seed": seed,
        "logic": logic,
        "plan": plan,
        "states": states,
        "size": size,
        "atoms": atoms,
        "fair": fair,
        "deadlocks": deadlocks,
        "suite": suite,
        "max_findings": max_findings,
        "save": save,
    }
    text, report, pages = _native.crosscheck(answer, options)
    summary = json.loads(report)
    findings = [
        Finding(_case(case), record["outcome"], record["expected"], record["found"], page)
        for record, (case, page) in zip(summary["findings"], pages, strict=True)
    ]
    return Campaign(summary["cases"], summary["outcomes"], findings, text)


def _case(text: str) -> Case:
    entry = json.loads(text)
    return Case(**{part.name: entry[part.name] for part in fields(Case)})


def _state(state: int, count: int) -> int:
    # A list with a truth value for each state must not pass for the states 0 and 1.
    if isinstance(state, bool) or not 0 <= operator.index(state) < count:
        raise ValueError(f"the answer has {state!r}, which is no state")
    return operator.index(state)
