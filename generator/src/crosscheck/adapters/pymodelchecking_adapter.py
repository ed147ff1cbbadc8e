"""Answers certl's cases with pyModelChecking: by its CTL checker where that applies."""

from collections.abc import Iterator
from typing import Any

from pyModelChecking import CTL, CTLS, Kripke

# isort: split
from certl_protocol import Case, Tree, serve

CONNECTIVES = {"not": "Not", "and": "And", "or": "Or", "implies": "Imply"}
PATH_OPERATORS = {"X", "F", "G", "U", "R"}


def operators(tree: Tree) -> Iterator[str]:
    """Yield every operator of a formula."""
    yield tree[0]
    for operand in tree[1:] if tree[0] != "atom" else []:
        yield from operators(operand)


def is_path(tree: Tree) -> bool:
    """Whether a formula has a path operator that no quantifier covers."""
    return tree[0] in PATH_OPERATORS or (tree[0] in CONNECTIVES and any(map(is_path, tree[1:])))


def build(logic: Any, tree: Tree) -> Any:
    """Make a formula from the classes of one of pyModelChecking's logics."""
    operator, *operands = tree
    if operator == "atom":
        return logic.AtomicProposition(operands[0])
    if operator in ("true", "false"):
        return logic.Bool(operator == "true")
    parts = [build(logic, operand) for operand in operands]
    if operator in CONNECTIVES:
        return getattr(logic, CONNECTIVES[operator])(*parts)
    # A CTL operator such as EU is a quantifier around a path operator.
    for letter in reversed(operator):
        parts = [getattr(logic, letter)(*parts)]
    return parts[0]


def satisfying(case: Case) -> list[int]:
    """Check one case."""
    structure = Kripke(
        S=range(len(case["labels"])),
        S0=case["initial"],
        R=[(state, to) for state, row in enumerate(case["successors"]) for to in row],
        L={state: set(labels) for state, labels in enumerate(case["labels"])},
    )
    fair = [set(CTL.modelcheck(structure, build(CTL, tree))) for tree in case["fair"]]
    tree = ["A", case["tree"]] if is_path(case["tree"]) else case["tree"]
    logic = CTLS if (PATH_OPERATORS | {"E", "A"}) & set(operators(tree)) else CTL
    return list(logic.modelcheck(structure, build(logic, tree), F=fair or None))


if __name__ == "__main__":
    serve(satisfying)
