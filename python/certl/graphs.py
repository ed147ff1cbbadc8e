"""Writes a graph of Python objects in certl's JSON format."""

import json
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from certl.errors import InputError


def strings(values: str | Iterable[str], what: str) -> list[str]:
    """One string or several, as a list."""
    # To iterate over a mapping such as {"p": False} would make each of its keys true.
    is_many = isinstance(values, Iterable) and not isinstance(values, str | Mapping)
    found: list[Any] = list(values) if is_many else [values]
    if not all(isinstance(value, str) for value in found):
        raise InputError(f"{what} must be a string or a collection of strings, not {values!r}")
    return found


def _states(given: Any, known: Mapping[Any, Any]) -> list[Hashable]:
    """One state or several, as a list. A tuple that is a state means that state."""
    is_one = isinstance(given, str) or not isinstance(given, Iterable)
    if is_one or (isinstance(given, Hashable) and given in known):
        return [given]
    # The order of a set differs between runs, and a certificate depends on the order.
    return sorted(given, key=str) if isinstance(given, set | frozenset) else list(given)


def write(
    successors: Mapping[Any, Any],
    labels: Mapping[Any, str | Iterable[str]],
    init: Any,
    atoms: str | Iterable[str],
    fair: str | Iterable[str],
) -> tuple[str, dict[str, Hashable]]:
    """The JSON text, with a state on each line, and the state that each name in it stands for."""
    states = {str(state): state for state in successors}
    if len(states) < len(successors):
        twin = next(state for state in successors if states[str(state)] != state)
        raise InputError(f"the states {twin!r} and {states[str(twin)]!r} print alike")
    names = {state: name for name, state in states.items()}

    def named(given: Iterable[Hashable], where: str) -> list[str]:
        try:
            return [names[state] for state in given]
        except KeyError as error:
            raise InputError(f"{where}: there is no state {error.args[0]!r}") from None

    named(labels, "labels")
    lines = []
    for name, state in states.items():
        entry = {
            "name": name,
            "labels": sorted(strings(labels.get(state, ()), f"the labels of {state!r}")),
            "successors": named(_states(successors[state], names), f"successors of {state!r}"),
        }
        lines.append(json.dumps(entry))
    initial = json.dumps(named(_states(init, names), "init"))
    text = (
        f'{{"init": {initial}, "atoms": {json.dumps(sorted(strings(atoms, "atoms")))},\n'
        f'"fair": {json.dumps(strings(fair, "fair"))}, "states": [\n'
    )
    return text + ",\n".join(lines) + "\n]}\n", states
