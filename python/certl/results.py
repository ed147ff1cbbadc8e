"""Validated answers. Their fields are those of the command line's JSON."""

import json
import math
import warnings
from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import Any, Literal, overload

from certl import _native, traces
from certl.errors import ResultWarning
from certl.models import Model
from certl.notebook import frame
from certl.traces import Trace


class Run:
    """What the results of one call share."""

    def __init__(self, outcome: _native.Outcome, nodes: Mapping[str, Hashable] | None = None):
        self.outcome = outcome
        self.nodes = nodes or {}
        self.json: dict[str, Any] = json.loads(outcome.json())
        for warning in self.json["warnings"]:
            # That is the line which called a function of `certl.questions`.
            warnings.warn(warning, ResultWarning, stacklevel=3)

    @cached_property
    def certificate(self) -> bytes:
        return self.outcome.certificate()


class _Reported:
    """One result of a run, or with no index all of them."""

    def __init__(self, run: Run, index: int | None) -> None:
        self._run = run
        self._index = index

    @property
    def warnings(self) -> list[str]:
        """What you should know besides the verdicts. Each was issued as a `ResultWarning` too."""
        return list(self._run.json["warnings"])

    @property
    def certificate(self) -> bytes:
        """The proof of all the call's verdicts, as `certl-validate` reads it from a file."""
        return self._run.certificate

    @property
    def audit(self) -> dict[str, Any]:
        """The hashes of the inputs, and the options that the verdicts are about."""
        return dict(self._run.json["audit"])

    def html(self) -> str | None:
        """The page of `--report`. A normal form and a quotient have none."""
        return self._run.outcome.html(self._index)

    def _repr_html_(self) -> str | None:
        return frame(self.html(), 600)

    def __repr__(self) -> str:
        return self._run.outcome.text(self._index).rstrip()


class Result(_Reported):
    """The answer to one question. It is true if the verdict is `holds`, and only then."""

    def __init__(self, run: Run, index: int = 0) -> None:
        super().__init__(run, index)
        self._position = index
        self.json: dict[str, Any] = run.json["results"][index]
        self.name: str = self.json["name"]
        self.kind: Literal["ctl", "ltl", "ctl*", "invariant", "other"] = self.json["kind"]
        self.formula: str = self.json["formula"]
        self.verdict: Literal["holds", "fails", "unknown"] = self.json["verdict"]
        self.reason: str | None = self.json.get("reason")
        """Why the verdict is `unknown`."""
        self.vacuous: bool = self.json.get("vacuous", False)
        """Whether it holds only because no initial state counts."""
        self.breach: str | None = self.json.get("breach")
        """The condition of an examination that is broken."""

    @property
    def value(self) -> float | None:
        """The number that the property asks for: an `int`, or `math.inf`."""
        value: float | Literal["inf"] | None = self.json.get("value")
        return math.inf if isinstance(value, str) else value

    @property
    def satisfying(self) -> frozenset[Hashable] | None:
        """The states that satisfy the formula, if `all_states` asked for them."""
        names = self.json.get("satisfying")
        return None if names is None else frozenset(self._run.nodes.get(n, n) for n in names)

    @cached_property
    def counterexample(self) -> Trace | None:
        """The path that shows why a model's property fails."""
        return self._trace() if self.verdict == "fails" else None

    @cached_property
    def witness(self) -> Trace | None:
        """The path that shows why it holds, if `explain` asked for that."""
        return self._trace() if self.verdict == "holds" else None

    def _trace(self) -> Trace | None:
        return traces.read(self._run.outcome, self._position, self._run.nodes)

    def __bool__(self) -> bool:
        return self.verdict == "holds"


class Results(_Reported, Sequence[Result]):
    """A result for each property, by position or name. It is true if the exit code would be 0."""

    def __init__(self, run: Run) -> None:
        super().__init__(run, None)
        self._results = [Result(run, index) for index in range(len(run.json["results"]))]
        self.json: dict[str, Any] = run.json

    @property
    def exit_code(self) -> int:
        """As of `certl check`: 0 if all hold, 1 if one fails, and else 3."""
        return self._run.outcome.exit_code()

    @overload
    def __getitem__(self, key: int | str) -> Result: ...
    @overload
    def __getitem__(self, key: slice) -> list[Result]: ...
    def __getitem__(self, key: int | str | slice) -> Result | list[Result]:
        if not isinstance(key, str):
            return self._results[key]
        named = [result for result in self._results if result.name == key]
        if len(named) != 1:
            raise KeyError(f"{len(named)} properties are named {key!r}")
        return named[0]

    def __len__(self) -> int:
        return len(self._results)

    def __bool__(self) -> bool:
        return self.exit_code == 0


class Decision(Result):
    """The answer of `equiv`, `implies`, `valid` or `sat`."""

    @property
    def model(self) -> Model | None:
        """The countermodel, or for `sat` the model."""
        text = self.json.get("model")
        return None if text is None else Model.from_text(text, "kripke")

    @property
    def steps(self) -> list[dict[str, Any]] | None:
        """Each `law` with the `formula` that it leads to, if the proof is a chain of laws."""
        return self.json.get("steps")


class NormalForm(Result):
    """A formula in a normal form, with the proof that it is equivalent."""

    @property
    def result(self) -> str:
        """The new formula."""
        return str(self.json["result"])

    @property
    def steps(self) -> list[dict[str, Any]]:
        """Each `law` with the `formula` that it leads to."""
        return list(self.json["steps"])


class Comparison(Result):
    """Whether two models are related."""

    @property
    def distinguishing(self) -> str | None:
        """A formula that holds in one model and fails in the other."""
        return self.json.get("distinguishing")

    @property
    def holds_in(self) -> Literal["left", "right"] | None:
        """The model in which that formula holds."""
        return self.json.get("holds_in")


class Quotient(Result):
    """The smallest graph that is equivalent to a model."""

    @property
    def model(self) -> Model:
        """That graph. The certificate is for a comparison of the original with it."""
        return Model.from_text(self.json["model"], "kripke")

    @property
    def states(self) -> int:
        """The number of the original's reachable states."""
        return int(self.json["states"])

    @property
    def classes(self) -> int:
        """The number of its own states."""
        return int(self.json["classes"])

    def html(self) -> str:
        """A page that draws the graph."""
        return self.model.html()
