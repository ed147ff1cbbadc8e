"""Answers certl's LTL cases with Maude's `modelCheck`, `satSolve` and `LTL-SIMPLIFIER`."""

import os
import re
from collections.abc import Callable
from pathlib import Path

from certl_protocol import Case, Tree, batch, reply, run

SIGNS = {"not": "~", "and": "/\\", "or": "\\/", "implies": "->", "iff": "<->"}
SIGNS |= {"X": "O", "F": "<>", "G": "[]", "true": "True", "false": "False"}
SETTINGS = ["show timing off", "show command off", "show stats off", "print with parentheses on"]
MODULES = {
    "sat": "including SAT-SOLVER .",
    "simplify": "including LTL-SIMPLIFIER .",
    "check": "including MODEL-CHECKER . including LTL-SIMPLIFIER .",
}
# So many cases share a start of Maude.
GROUP = 25
# The translation of a formula is exponential. One start gets this much of a processor's time.
SECONDS = 2
TOO_SLOW = "out of processor time"


def spell(tree: Tree, atom: Callable[[str], str]) -> str:
    """Write a formula in Maude's syntax."""
    operator, *operands = tree
    if operator == "atom":
        return atom(operands[0])
    parts, sign = [spell(operand, atom) for operand in operands], SIGNS.get(operator, operator)
    if not parts:
        return str(sign)
    return f"({sign} {parts[0]})" if len(parts) == 1 else f"({parts[0]} {sign} {parts[1]})"


def translate(case: Case, atoms: list[str]) -> tuple[list[str], str]:
    """Give a case's declarations and the term to reduce, and add its atoms to the list."""
    used: set[str] = set()

    def atom(name: str) -> str:
        used.add(name)
        if name not in atoms:
            atoms.append(name)
        return f"a{atoms.index(name)}"

    formula = spell(case["tree"], atom)
    if "task" in case:
        return [], f"satSolve({formula}) =/= false" if case["task"] == "sat" else formula
    states = [f"c{case['id']}s{state}" for state in range(len(case["labels"]))]
    lines = [f"ops {' '.join(states)} : -> State ."]
    for state, labels, row in zip(states, case["labels"], case["successors"], strict=True):
        lines += [f"rl {state} => {states[to]} ." for to in row]
        lines += [f"eq {state} |= {atom(name)} = true ." for name in labels if name in used]
    if len(case["initial"]) == 1:
        return lines, f"modelCheck({states[case['initial'][0]]}, {formula}) == true"
    # Maude starts from one term, so a new one leads to the initial states.
    start = f"c{case['id']}"
    lines += [
        f"op {start} : -> State .",
        *(f"rl {start} => {states[s]} ." for s in case["initial"]),
    ]
    return lines, f"modelCheck({start}, O {formula}) == true"


def answer(cases: list[Case]) -> None:
    """Answer some cases of one kind with one run."""
    task = cases[0].get("task", "check")
    atoms: list[str] = []
    parts = [translate(case, atoms) for case in cases]
    sort = "Prop" if task == "check" else "Formula"
    script = ["load model-checker", *(f"set {setting} ." for setting in SETTINGS)]
    script += [f"mod CASES is {MODULES[task]}"]
    script += [f"op a{number} : -> {sort} ." for number in range(len(atoms))]
    script += [*(line for lines, _ in parts for line in lines), "endm"]
    script += [*(f"red {term} ." for _, term in parts), "quit\n"]
    Path("cases.maude").write_text("\n".join(script), encoding="utf-8")
    # Maude looks for a file in `PWD`, which only a shell keeps up to date.
    os.environ["PWD"] = os.getcwd()
    maude = "maude -no-banner -no-wrap -no-ansi-color -batch cases.maude"
    output = run("sh", "-c", f"ulimit -t {SECONDS}; {maude}; [ $? != 137 ] || echo {TOO_SLOW}")
    if TOO_SLOW in output:
        if len(cases) == 1:
            reply(cases[0], f"unsupported formulas that take it over {SECONDS} seconds")
        else:
            answer(cases[: len(cases) // 2])
            answer(cases[len(cases) // 2 :])
        return
    results = re.findall(r"^result [\w-]+: (.*)$", output, re.MULTILINE)
    # A term that is left as it is would read as `false`, so nothing may have gone wrong.
    if len(results) != len(cases) or "Warning" in output:
        raise SystemExit(" ".join(output.split())[:300])
    for case, result in zip(cases, results, strict=True):
        named = re.sub(r"\ba(\d+)\b", lambda found: atoms[int(found[1])], result.replace("O", "X"))
        reply(case, named)


def main() -> None:
    """Answer the batch."""
    cases = batch()
    for task in MODULES:
        alike = [case for case in cases if case.get("task", "check") == task]
        for start in range(0, len(alike), GROUP):
            answer(alike[start : start + GROUP])


if __name__ == "__main__":
    main()
