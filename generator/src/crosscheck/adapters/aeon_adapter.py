"""Answers certl's cases about Boolean networks with AEON."""

from biodivine_aeon import AsynchronousGraph, BooleanNetwork, ModelChecking

# isort: split
from certl_protocol import Case, Tree, note, serve

SIGNS = {"not": "~", "and": "&", "or": "|", "implies": "=>", "iff": "<=>", "xor": "^"}


def spell(tree: Tree) -> str:
    """Write a formula in AEON's syntax."""
    operator, *operands = tree
    if operator == "atom":
        return str(operands[0])
    parts, sign = [spell(operand) for operand in operands], SIGNS.get(operator, operator)
    if not parts:
        return str(operator)
    return f"({sign} {parts[0]})" if len(parts) == 1 else f"({parts[0]} {sign} {parts[1]})"


def satisfying(case: Case) -> list[int]:
    """Check one case. Bit `i` of a state's number is the variable `i`."""
    with open(case["bnet"], encoding="utf-8") as file:
        # As it is read, a network is refused if a function ignores a variable that it mentions.
        network = BooleanNetwork.from_bnet(file.read()).remove_regulation_constraints()
    graph, formula = AsynchronousGraph.mk_for_model_checking(network, 0), spell(case["tree"])
    note(f"ModelChecking.verify(AsynchronousGraph.mk_for_model_checking(network, 0), {formula!r})")
    states = (state.to_named_dict() for state in ModelChecking.verify(graph, formula).vertices())
    return [sum(state[name] << bit for bit, name in enumerate(case["atoms"])) for state in states]


if __name__ == "__main__":
    serve(satisfying)
