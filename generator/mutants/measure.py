"""Measures both plans against a seeded sample of cargo-mutants' mutants of certl's own engines.

Run it from the repository's root, with `certl` and `cargo-mutants` on the PATH. One build has all
mutants of the sample, and the variable MUTANT turns one on. A mutant is caught by the first case on
which the engine, with no validator, gives a wrong verdict or none.
"""

import argparse
import json
import os
import random
import re
import resource
import shutil
import statistics
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

WORK = Path("target/engine-mutants").resolve()
TREE = WORK / "tree"
PLANS = ["small", "swarm"]
# The code that decides a verdict of CTL on a graph, and not the code that only writes its proof.
FILES = {
    "explicit": ["bits", "adjacency", "explicit/fixpoint", "explicit/label", "explicit/space"],
    "local": ["local/evaluate", "local/graph", "local/memo", "local/reach", "local/sustain"],
}
SWITCH = """
#[allow(missing_docs)]
pub mod mutants {
    use std::sync::{LazyLock, atomic::{AtomicBool, Ordering::Relaxed}};
    static REACHED: [AtomicBool; 9999] = [const { AtomicBool::new(false) }; 9999];
    static ON: LazyLock<Option<usize>> =
        LazyLock::new(|| std::env::var("MUTANT").ok()?.parse().ok());
    pub fn is_on(id: usize) -> bool { REACHED[id].store(true, Relaxed); *ON == Some(id) }
    pub fn reached() -> Vec<usize> { (0..9999).filter(|&id| REACHED[id].load(Relaxed)).collect() }
}
"""
# A mutant that loops is stopped after so many times the processor time of the sound engine.
PATIENCE = 2
MOST_BYTES = 2 << 30


@dataclass(frozen=True)
class Mutant:
    """A function's body with one change."""

    id: int
    name: str
    engine: str
    file: str
    span: tuple[int, int]
    body: str


def output(*words: str | Path, folder: Path = Path()) -> str:
    """Run a command that must succeed."""
    return subprocess.run(words, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout


def offsets(text: str, span: Any) -> tuple[int, int]:
    """Turn lines and columns, from 1, into offsets."""
    lines = text.splitlines(keepends=True)
    start, end = (
        sum(map(len, lines[: place["line"] - 1])) + place["column"] - 1
        for place in (span["start"], span["end"])
    )
    return start, end


def listed() -> list[Mutant]:
    """Ask cargo-mutants for its mutants of functions."""
    mutants: list[Mutant] = []
    for engine, names in FILES.items():
        files = [f"--file=checker/src/{name}.rs" for name in names]
        command = ["cargo", "mutants", "--list", "--json", "--no-config", "-p", "certl-checker"]
        for entry in json.loads(output(*command, *files, folder=TREE)):
            if not entry["function"]:
                continue
            text = (TREE / entry["file"]).read_text()
            first, last = offsets(text, entry["function"]["span"])
            first = text.index("{", text.index("fn ", first))
            start, end = offsets(text, entry["span"])
            body = f"{text[first:start]} {entry['replacement']} {text[end:last]}"
            name = f"{entry['file']}:{entry['span']['start']['line']}: {entry['replacement']}"
            mutants.append(Mutant(len(mutants), name, engine, entry["file"], (first, last), body))
    return mutants


def weave(file: str, text: str, mutants: list[Mutant]) -> str:
    """Give each function a branch for each of its mutants, between two comments with its id."""
    own = [mutant for mutant in mutants if mutant.file == file]
    for start, end in sorted({mutant.span for mutant in own}, reverse=True):
        alike = [mutant for mutant in own if mutant.span == (start, end)]
        tests = [f"crate::mutants::is_on({mutant.id})" for mutant in alike]
        body = f"if !({' || '.join(tests)}) {text[start:end]}"
        for mutant, test in zip(alike, tests, strict=True):
            body += f" else if {test}\n/*<{mutant.id}*/ {mutant.body} /*>*/\n"
        text = f"{text[:start]}{{ {body} else {{ unreachable!() }} }}{text[end:]}"
    return text


def build(mutants: list[Mutant]) -> list[Mutant]:
    """Build the engine with those of the mutants that compile, and give those."""
    originals = {mutant.file: (TREE / mutant.file).read_text() for mutant in mutants}
    command = ["cargo", "build", "--message-format=json", "-p", "certl-checker", "--example=engine"]
    while True:
        woven = {file: weave(file, text, mutants) for file, text in originals.items()}
        for file, text in woven.items():
            (TREE / file).write_text(text)
        done = subprocess.run(command, cwd=TREE, stdout=subprocess.PIPE, text=True, check=False)
        if done.returncode == 0:
            return mutants
        messages = [json.loads(line).get("message", {}) for line in done.stdout.splitlines()]
        errors = [message for message in messages if message.get("level") == "error"]
        broken = set()
        for span in (span for error in errors for span in error["spans"] if span["is_primary"]):
            before = woven.get(span["file_name"], "").splitlines()[: span["line_end"]]
            broken |= set(re.findall(r"/\*<(\d+)\*/", "\n".join(before))[-1:])
        if not broken:
            raise SystemExit("".join(error["rendered"] for error in errors))
        mutants = [mutant for mutant in mutants if str(mutant.id) not in broken]


def last_line(engine: str, plan: str, mutant: Mutant | None, seconds: int) -> str:
    """Run an engine on a plan's cases: a case's number if it is caught, and else a list."""

    def limit() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
        resource.setrlimit(resource.RLIMIT_DATA, (MOST_BYTES, MOST_BYTES))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    cases = json.loads((WORK / plan / "manifest.json").read_text())["cases"]
    target = Path(os.environ.get("CARGO_TARGET_DIR", TREE / "target"))
    return subprocess.run(
        [target / "debug/examples/engine", engine, WORK / plan],
        input="".join(f"{case['model']} {case['verdict']}\n" for case in cases),
        env={"MUTANT": str(mutant.id if mutant else "")},
        preexec_fn=limit,
        capture_output=True,
        text=True,
        check=False,
    ).stdout.splitlines()[-1]


def spent() -> float:
    """Give the processor time of all commands so far."""
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def main() -> None:
    """Print a line for each mutant, and then the figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sample", type=int, default=200, help="how many mutants to draw")
    parser.add_argument("--cases", default="3000", help="how many cases of each plan")
    parser.add_argument("--seed", type=int, default=0, help="for the sample and the cases")
    options = parser.parse_args()

    shutil.rmtree(WORK, ignore_errors=True)
    output("git", "checkout-index", "--all", f"--prefix={TREE}/")
    for plan in PLANS:
        shape = ["--plan", plan, "--cases", options.cases, "--seed", str(options.seed)]
        output("certl", "generate", "suite", WORK / plan, *shape)
    everything = listed()
    (TREE / "checker/examples").mkdir(exist_ok=True)
    shutil.copy(Path(__file__).with_name("engine.rs"), TREE / "checker/examples")
    with (TREE / "checker/src/lib.rs").open("a") as library:
        library.write(SWITCH)
    viable = build(random.Random(options.seed).sample(everything, options.sample))

    seconds, reached = {}, set()
    for engine, plan in ((engine, plan) for engine in FILES for plan in PLANS):
        start = spent()
        line = last_line(engine, plan, None, 3600)
        if line.isdigit():
            raise SystemExit(f"the sound {engine} engine fails case {line} of {plan}")
        seconds[engine, plan] = int(PATIENCE * (spent() - start)) + 2
        reached |= {(engine, number) for number in json.loads(line)}
    live = [mutant for mutant in viable if (mutant.engine, mutant.id) in reached]
    print(f"{len(everything)} mutants, {options.sample} drawn, {len(viable)} compile, ", end="")
    print(f"{len(live)} are in functions that run", flush=True)

    catches: dict[str, dict[int, int]] = {plan: {} for plan in PLANS}
    for mutant in live:
        for plan in PLANS:
            line = last_line(mutant.engine, plan, mutant, seconds[mutant.engine, plan])
            catches[plan] |= {mutant.id: int(line)} if line.isdigit() else {}
        print(*(catches[plan].get(mutant.id, "-") for plan in PLANS), mutant.name, flush=True)
    print(f"either plan catches {len(set().union(*catches.values()))}")
    for plan, firsts in catches.items():
        median = statistics.median(firsts.values())
        print(f"{plan} catches {len(firsts)}, after a median of {median} cases")


if __name__ == "__main__":
    main()
