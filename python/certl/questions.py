"""The questions. Each option is the command line's of the same name."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal

from certl import _native
from certl.errors import InputError
from certl.graphs import strings
from certl.models import Format, Model, Path, Strings, Update
from certl.results import Comparison, Decision, NormalForm, Quotient, Results, Run

Deadlocks = Literal["refuse", "loop", "stop", "prune"]
Formulas = Strings | Mapping[str, str]
Relation = Literal["bisimulation", "stutter", "simulation", "traces", "trace-inclusion"]


def check(
    model: object,
    formulas: Formulas | None = None,
    *,
    certificate: Path | None = None,
    spec: Path | Iterable[Path] = (),
    examination: Strings = (),
    only: Strings = (),
    fair: Strings = (),
    deadlocks: Deadlocks | None = None,
    all_states: bool = False,
    strict: bool = False,
    deny_warnings: bool = False,
    format: Format | None = None,
    pre: Literal["cpp"] | None = None,
    update: Update | None = None,
    init: Strings = (),
    explain: bool = False,
    vacuity: bool = False,
    engine: Literal["auto", "explicit", "local", "symbolic"] = "auto",
    threads: int | None = None,
    timeout: float | None = None,
    total_timeout: float | None = None,
    max_memory: int | str | None = None,
) -> Results:
    """Check a model's properties, and validate the proof of each verdict.

    `model` is whatever `Model.of` takes. `formulas` is one `[name:] formula`, several, or a dict
    from names to formulas; with none, and no `spec` or `examination`, the model's own are checked.
    The proof is saved to `certificate`.
    """
    source = Model.of(model, format).with_options(pre=pre, update=update, init=init)
    question = _properties(formulas, spec, examination, only)
    question |= _settings(source, fair, deadlocks, all_states, strict, deny_warnings)
    limits = _limits(timeout, max_memory, threads, total_timeout)
    outcome = _native.check(question, limits, engine, explain, vacuity, certificate)
    return Results(Run(outcome, source._states))


def validate(
    model: object,
    formulas: Formulas | None = None,
    *,
    certificate: bytes | Path,
    spec: Path | Iterable[Path] = (),
    examination: Strings = (),
    only: Strings = (),
    fair: Strings = (),
    deadlocks: Deadlocks | None = None,
    all_states: bool = False,
    strict: bool = False,
    deny_warnings: bool = False,
    format: Format | None = None,
    pre: Literal["cpp"] | None = None,
    update: Update | None = None,
    init: Strings = (),
) -> Results:
    """Answer the question of `check` from a certificate's file or bytes, with no search.

    What it does not settle is `unknown`. One that breaks a rule raises `RejectedError`.
    """
    source = Model.of(model, format).with_options(pre=pre, update=update, init=init)
    question = _properties(formulas, spec, examination, only)
    question |= _settings(source, fair, deadlocks, all_states, strict, deny_warnings)
    return Results(Run(_native.validate(question, certificate), source._states))


def equiv(
    left: str,
    right: str,
    *,
    certificate: Path | None = None,
    timeout: float | None = None,
    max_memory: int | str | None = None,
) -> Decision:
    """Whether two formulas hold in the same states of every structure."""
    limits = _limits(timeout, max_memory)
    return Decision(Run(_native.decide("equiv", [left, right], limits, certificate)))


def implies(
    left: str,
    right: str,
    *,
    certificate: Path | None = None,
    timeout: float | None = None,
    max_memory: int | str | None = None,
) -> Decision:
    """Whether the right formula holds wherever the left one does."""
    limits = _limits(timeout, max_memory)
    return Decision(Run(_native.decide("implies", [left, right], limits, certificate)))


def valid(
    formula: str,
    *,
    certificate: Path | None = None,
    timeout: float | None = None,
    max_memory: int | str | None = None,
) -> Decision:
    """Whether a formula holds in every state of every structure."""
    limits = _limits(timeout, max_memory)
    return Decision(Run(_native.decide("valid", [formula], limits, certificate)))


def sat(
    formula: str,
    *,
    certificate: Path | None = None,
    timeout: float | None = None,
    max_memory: int | str | None = None,
) -> Decision:
    """Whether a formula holds in some state of some structure."""
    limits = _limits(timeout, max_memory)
    return Decision(Run(_native.decide("sat", [formula], limits, certificate)))


def normalize(
    formula: str,
    form: Literal["nnf", "enf", "simplest"] = "simplest",
    *,
    certificate: Path | None = None,
) -> NormalForm:
    """Rewrite a CTL formula into a normal form, by a validated chain of laws."""
    return NormalForm(Run(_native.normalize(formula, form, certificate)))


def compare(
    left: object,
    right: object,
    relation: Relation = "bisimulation",
    *,
    observe: Strings = (),
    deadlocks: Deadlocks | None = None,
    max_states: int | None = None,
    certificate: Path | None = None,
    threads: int | None = None,
    timeout: float | None = None,
    max_memory: int | str | None = None,
) -> Comparison:
    """Prove that two models behave alike, or find a formula that tells them apart."""
    one, other = vars(Model.of(left)), vars(Model.of(right))
    viewpoint = _viewpoint(relation, observe, deadlocks, max_states)
    limits = _limits(timeout, max_memory, threads)
    return Comparison(Run(_native.compare(one, other, viewpoint, limits, certificate)))


def minimize(
    model: object,
    relation: Literal["bisimulation", "stutter"] = "bisimulation",
    *,
    observe: Strings = (),
    deadlocks: Deadlocks | None = None,
    max_states: int | None = None,
    certificate: Path | None = None,
) -> Quotient:
    """The smallest graph that is equivalent to a model."""
    viewpoint = _viewpoint(relation, observe, deadlocks, max_states)
    return Quotient(Run(_native.minimize(vars(Model.of(model)), viewpoint, certificate)))


def _properties(
    formulas: Formulas | None, spec: Path | Iterable[Path], examination: Strings, only: Strings
) -> dict[str, Any]:
    if isinstance(formulas, Mapping):
        texts = [f"{_quoted(name)}: {formula}" for name, formula in formulas.items()]
    else:
        texts = strings(() if formulas is None else formulas, "formulas")
    files = [spec] if isinstance(spec, str | os.PathLike) else list(spec)
    names = strings(examination, "examination")
    if formulas is not None and not (texts or files or names):
        raise InputError("no formula is given; leave `formulas` out to check the model's own")
    return {"formulas": texts, "spec": files, "examination": names, "only": strings(only, "only")}


def _quoted(name: str) -> str:
    return '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _settings(
    model: Model,
    fair: Strings,
    deadlocks: Deadlocks | None,
    all_states: bool,
    strict: bool,
    deny_warnings: bool,
) -> dict[str, Any]:
    return {
        "model": vars(model),
        "fair": strings(fair, "fair"),
        "deadlocks": deadlocks,
        "all_states": all_states,
        "strict": strict,
        "deny_warnings": deny_warnings,
    }


def _limits(
    timeout: float | None,
    max_memory: int | str | None,
    threads: int | None = None,
    total_timeout: float | None = None,
) -> dict[str, Any]:
    given = {"timeout": timeout, "total_timeout": total_timeout, "max_memory": max_memory}
    texts = {name: None if value is None else str(value) for name, value in given.items()}
    return {"threads": threads, **texts}


def _viewpoint(
    relation: Relation, observe: Strings, deadlocks: Deadlocks | None, max_states: int | None
) -> dict[str, Any]:
    return {
        "relation": relation,
        "observe": strings(observe, "observe"),
        "deadlocks": deadlocks,
        "max_states": max_states,
    }
