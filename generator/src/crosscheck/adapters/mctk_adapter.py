"""Answers certl's cases with mctk."""

import mctk

# isort: split
from certl_protocol import Case, Tree, serve


def satisfying(case: Case) -> list[int]:
    """Evaluate the formula from its atoms up, with mctk's function for each operator."""
    # mctk wants no two states to have the same label, so each gets an atom of its own.
    names = [f"state {state}" for state in range(len(case["labels"]))]
    structure = mctk.KripkeStruct()
    structure.set_atoms([f"atom {atom}" for atom in case["atoms"]] + names)
    for name, labels in zip(names, case["labels"], strict=True):
        structure.add_state(name, [name, *(f"atom {atom}" for atom in labels)])
    structure.set_starts([names[state] for state in case["initial"]])
    for name, successors in zip(names, case["successors"], strict=True):
        structure.add_trans({name: [names[state] for state in successors]})

    def evaluate(tree: Tree) -> set[str]:
        operator, *operands = tree
        if operator == "atom":
            return set(mctk.SAT_atom(structure, f"atom {operands[0]}"))
        if operator in ("true", "false"):
            return set(mctk.SAT_atom(structure, operator.capitalize()))
        context = [] if operator in ("and", "or") else [structure]
        return set(getattr(mctk, operator.upper())(*context, *map(evaluate, operands)))

    return [names.index(name) for name in evaluate(case["tree"])]


if __name__ == "__main__":
    serve(satisfying)
