"""A checker in Python, sound and with faults, against `certl.crosscheck`."""

import threading
from pathlib import Path
from typing import Any

import pytest

import certl

CORPUS = Path(__file__).resolve().parents[2] / "corpus"
OPERATORS = ["not", "and", "EX", "EF", "EG"]


def label(case: certl.Case, tree: list[Any], rounds: int | None = None) -> set[int]:
    """The satisfying states. A limit on the rounds of `EF` is a fault."""
    operator, *operands = tree
    if operator == "atom":
        return {state for state in case.states if operands[0] in case.labels[state]}
    sets = [label(case, operand, rounds) for operand in operands]

    def before(goal: set[int]) -> set[int]:
        return {state for state in case.states if not goal.isdisjoint(case.successors[state])}

    if operator in ("EF", "EG"):
        found = sets[0]
        for _ in range(rounds if rounds and operator == "EF" else len(case.states)):
            last, found = (
                found,
                found | before(found) if operator == "EF" else found & before(found),
            )
            if found == last:
                break
        return found
    match operator:
        case "true":
            return set(case.states)
        case "false":
            return set()
        case "not":
            return set(case.states) - sets[0]
        case "and":
            return sets[0] & sets[1]
        case "EX":
            return before(sets[0])
    raise NotImplementedError(operator)


def test_a_sound_checker_passes_on_the_callers_thread() -> None:
    threads = set()

    def sound(case: certl.Case) -> set[int]:
        threads.add(threading.current_thread())
        return label(case, case.tree)

    campaign = certl.crosscheck(sound, cases=100, states=60, operators=OPERATORS)
    campaign.assert_agrees()
    assert campaign.outcomes == {"agrees": 100} and threads == {threading.current_thread()}
    stored = certl.crosscheck(sound, suite=CORPUS / "suite")
    assert stored and stored.outcomes["unsupported"] > 0


def test_a_fault_behind_a_long_path_is_shrunk(tmp_path: Path) -> None:
    def hasty(case: certl.Case) -> set[int]:
        return label(case, case.tree, rounds=8)

    campaign = certl.crosscheck(
        hasty, cases=400, states=60, operators=OPERATORS, max_findings=1, save=tmp_path
    )
    [finding] = campaign.findings
    assert finding.outcome == "wrong" and "EF" in finding.case.formula
    assert 10 <= len(finding.case.states) <= 12
    assert hasty(finding.case) != label(finding.case, finding.case.tree)
    assert finding.case.formula in finding.page and list(tmp_path.glob("*/case.cert"))
    with pytest.raises(AssertionError, match=r"(?s)wrong: .*EF.*s9 .*hasty: 400 cases"):
        campaign.assert_agrees()


@pytest.mark.parametrize(
    ("function", "outcome", "found"),
    [
        (lambda case: True, "wrong", "holds"),
        (lambda case: 1 // 0, "crash", "ZeroDivisionError"),
        (lambda case: None, "crash", "TypeError"),
        (lambda case: [-1], "crash", "no state"),
        (lambda case: [False for _ in case.states], "crash", "no state"),
    ],
)
def test_each_kind_of_bad_answer_is_a_finding(function: Any, outcome: str, found: str) -> None:
    campaign = certl.crosscheck(function, cases=20, plan="small", max_findings=1)
    assert not campaign and campaign.findings[0].outcome == outcome
    assert found in campaign.findings[0].found


def test_a_campaign_that_compares_nothing_does_not_pass() -> None:
    def lazy(case: certl.Case) -> bool:
        raise NotImplementedError

    with pytest.raises(certl.InputError, match="supports none"):
        certl.crosscheck(lazy, cases=10)
    with pytest.raises(certl.InputError, match="`operators`"):
        certl.crosscheck(lazy, operators=["and"])
    with pytest.raises(certl.InputError):
        certl.crosscheck(lazy, states=0)


def test_an_interrupt_in_the_checker_ends_the_campaign() -> None:
    calls = []

    def interrupted(case: certl.Case) -> bool:
        calls.append(case)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        certl.crosscheck(interrupted, cases=10**9)
    assert len(calls) == 1
