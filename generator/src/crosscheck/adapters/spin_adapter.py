"""Answers certl's LTL cases with Spin: `spin -f` makes a never claim, and `pan` looks for a cycle.

Compiling `pan` takes far longer than running it, so several cases share one model. Its first step
chooses a case, and its second an initial state; each claim waits for both.
"""

import os
import re
import subprocess
import tempfile
import time
from pathlib import Path

from certl_protocol import Case, Tree, batch, note, reply, run

SIGNS = {"not": "!", "and": "&&", "or": "||", "implies": "->", "iff": "<->"}
SIGNS |= {"F": "<>", "G": "[]", "U": "U", "R": "V"}
# Spin's translation is exponential, and is known to be. It gets this much of a processor's time.
TRANSLATION_SECONDS = 1
# A model is compiled once it has so many lines, or once its first case has waited so long.
MOST_LINES, MOST_SECONDS = 3000, 2


def atom(case: Case, name: str) -> str:
    """Name an atom's macro."""
    return f"a{case['atoms'].index(name)}_{case['id']}"


def spell(case: Case, tree: Tree) -> str:
    """Write a formula in Spin's syntax."""
    operator, *operands = tree
    if operator == "atom":
        return atom(case, operands[0])
    parts, sign = [spell(case, operand) for operand in operands], SIGNS.get(operator, operator)
    if not parts:
        return str(operator)
    return f"({sign} {parts[0]})" if len(parts) == 1 else f"({parts[0]} {sign} {parts[1]})"


def claim(case: Case) -> str | None:
    """Translate the negated formula, or else answer the case with why that failed."""
    formula = f"!{spell(case, case['tree'])}"
    limited = f'ulimit -t {TRANSLATION_SECONDS}; exec spin -f "$0"'
    done = subprocess.run(["sh", "-c", limited, formula], capture_output=True, text=True)
    note(f"$ spin -f '{formula}'\n{done.stdout}")
    if done.returncode == 0:
        start = f"never claim{case['id']} {{\n\ttrue; (state == -1 - {case['id']});"
        return re.sub(r"never\s*\{", start, done.stdout, count=1)
    if done.returncode in (-9, -24):
        reply(case, "unsupported formulas that take it over a second to translate")
    else:
        reply(case, f"error spin -f ends with {done.returncode}: {done.stdout}{done.stderr}"[:300])
    return None


def promela(claims: list[tuple[Case, str]]) -> str:
    """Write one model for some cases. A state with no successor repeats, as in Spin itself."""
    macros, entries, blocks, first = [], [], [], 1
    for case, never in claims:
        for name in case["atoms"]:
            if atom(case, name) in never:
                states = enumerate(case["labels"], first)
                tests = [f"state == {state}" for state, labels in states if name in labels]
                macros.append(f"#define {atom(case, name)} ({' || '.join(tests) or 'false'})")
        entries.append(f":: state = -1 - {case['id']}; goto C{case['id']}")
        rows = [(f"S{state}", row) for state, row in enumerate(case["successors"], first)]
        for label, row in [(f"C{case['id']}", case["initial"]), *rows]:
            steps = " ".join(f":: state = {first + to}; goto S{first + to}" for to in row)
            blocks.append(f"{label}: if {steps or ':: false'} fi;")
        first += len(rows)
    process = ["active proctype model() {", "if", *entries, "fi;", *blocks, "}"]
    return "\n".join([*macros, "int state;", *process, *(never for _, never in claims)])


def verify(claims: list[tuple[Case, str]]) -> None:
    """Compile one verifier, and answer each case with it."""
    model, home = promela(claims), Path.cwd()
    Path("model.pml").write_text(model, encoding="utf-8")
    with tempfile.TemporaryDirectory(dir=home) as folder:
        os.chdir(folder)
        Path("model.pml").write_text(model, encoding="utf-8")
        complaint = run("spin", "-a", "model.pml")
        complaint += run("gcc", "-w", "-DNOREDUCE", "-DNOFAIR", "-o", "pan", "pan.c")
        if not Path("pan").exists():
            raise SystemExit(" ".join(complaint.split())[:300])
        for case, _ in claims:
            output = run("./pan", "-a", "-n", "-w12", "-m50000", "-N", f"claim{case['id']}")
            errors = re.search(r"errors: (\d+)", output)
            if "max search depth too small" in output:
                reply(case, "unsupported searches deeper than 50,000 steps")
            elif errors:
                reply(case, "holds" if errors[1] == "0" else "fails")
            else:
                reply(case, f"error {output[:300]}")
        os.chdir(home)


def main() -> None:
    """Answer the batch."""
    claims: list[tuple[Case, str]] = []
    lines, start = 0, time.monotonic()
    for case in batch():
        if never := claim(case):
            claims.append((case, never))
            lines += never.count("\n") + sum(map(len, case["successors"]))
        if claims and (lines > MOST_LINES or time.monotonic() - start > MOST_SECONDS):
            verify(claims)
            claims, lines, start = [], 0, time.monotonic()
    if claims:
        verify(claims)


if __name__ == "__main__":
    main()
