"""Answers certl's cases with Storm.

Each edge is a choice with probability 1, so a scheduler picks a path: some path satisfies a path
formula if its greatest probability is 1, and every path does if its least probability is.
"""

import stormpy

# isort: split
from certl_protocol import Case, Tree, serve

QUANTIFIERS = {"E": "Pmax>=1", "A": "Pmin>=1"}
INFIX = {"and": "&", "or": "|", "U": "U"}
# Storm reads `!true` as an expression over variables, which an explicit model lacks.
CONSTANTS = {"true": '("init" | !"init")', "false": '("init" & !"init")'}


def is_path(tree: Tree) -> bool:
    """Whether a formula has a path operator that no quantifier covers."""
    if tree[0] in ("not", "and", "or"):
        return any(map(is_path, tree[1:]))
    return tree[0] in ("X", "F", "G", "U")


def spell(tree: Tree, labels: dict[str, str]) -> str:
    """Write a formula in Storm's syntax."""
    operator, *operands = tree
    if operator == "atom":
        return f'"{labels[operands[0]]}"'
    if operator in CONSTANTS:
        return CONSTANTS[operator]
    if operator[0] in QUANTIFIERS:
        path = [operator[1], *operands] if operator[1:] else operands[0]
        text = spell(path, labels)
        # A quantifier over a state formula changes nothing, and Storm does not take it.
        return f"{QUANTIFIERS[operator[0]]} [{text}]" if is_path(path) else text
    parts = [f"({spell(operand, labels)})" for operand in operands]
    if operator in INFIX:
        return f" {INFIX[operator]} ".join(parts)
    return f"{'!' if operator == 'not' else operator} {parts[0]}"


def satisfying(case: Case) -> list[int]:
    """Check one case, whose model is in ID.tra and ID.lab."""
    with open(f"{case['id']}.lab", encoding="utf-8") as file:
        # The second line declares `init`, `deadlock`, and then each atom under a legal name.
        labels = dict(zip(case["atoms"], file.readlines()[1].split()[2:], strict=True))
    model = stormpy.build_model_from_explicit(f"{case['id']}.tra", f"{case['id']}.lab")
    formula = stormpy.parse_property(spell(["A", case["tree"]], labels))
    result = stormpy.model_checking(model, formula, only_initial_states=False)
    return [state for state in range(len(case["labels"])) if result[state]]


if __name__ == "__main__":
    serve(satisfying)
