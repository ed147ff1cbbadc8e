"""Models, from files, from text and from other libraries' objects."""

import json
import os
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from certl import _native, graphs, nets
from certl.errors import InputError
from certl.notebook import frame

Path = str | os.PathLike[str]
Strings = str | Iterable[str]
Format = Literal["kripke", "json", "tra", "pnml", "smv", "bnet"]
Update = Literal["asynchronous", "synchronous"]

_GRAPH_KEYS = {"successors", "labels", "init", "atoms", "fair"}


@dataclass(frozen=True, repr=False)
class Model:
    """Where a model comes from, and how to read it. Each question reads it anew."""

    name: str
    """The file, or what stands for one in messages."""
    text: str | None = None
    """The model itself, unless it is in a file."""
    format: Format | None = None
    pre: Literal["cpp"] | None = None
    """The preprocessor to run on an SMV model."""
    update: Update | None = None
    """How a Boolean network steps."""
    init: tuple[str, ...] = ()
    """The conditions on the initial states of a Boolean network."""
    _states: Mapping[str, Hashable] = field(default_factory=dict, compare=False)

    @staticmethod
    def from_file(path: Path, format: Format | None = None) -> "Model":
        """A model file, whose extension tells its format unless that is given."""
        return Model(os.fspath(path), format=format)

    @staticmethod
    def from_text(text: str, format: Format) -> "Model":
        """The text of a model, in any format that is one file."""
        return Model(f"<{format}>", text, format)

    @staticmethod
    def from_graph(
        successors: Mapping[Any, Any],
        labels: Mapping[Any, Strings],
        init: Any,
        *,
        atoms: Strings = (),
        fair: Strings = (),
    ) -> "Model":
        """A graph whose states are the keys of `successors`: any objects that print differently.

        `init` is one state or several. `atoms` declares those that label no state.
        """
        text, states = graphs.write(successors, labels, init, atoms, fair)
        return Model("<graph>", text, "json", _states=states)

    @staticmethod
    def from_networkx(graph: Any, init: Any = None, *, labels: str = "labels") -> "Model":
        """A directed graph, whose nodes have their atoms in the attribute that `labels` names.

        The initial states are `init`, or else the graph's attribute `init`. Its attributes `atoms`
        and `fair` are those of `from_graph`.
        """
        if not graph.is_directed():
            raise InputError(
                "the graph must be directed; `to_directed()` gives each edge both ways"
            )
        init = graph.graph.get("init") if init is None else init
        if init is None:
            raise InputError("no initial state: give `init`, or set the graph's attribute `init`")
        return Model.from_graph(
            {node: list(graph.successors(node)) for node in graph},
            dict(graph.nodes(data=labels, default=())),
            init,
            atoms=graph.graph.get("atoms", ()),
            fair=graph.graph.get("fair", ()),
        )

    @staticmethod
    def from_pm4py(net: Any, initial_marking: Any) -> "Model":
        """A Petri net, with its weights, inhibitor arcs and reset arcs."""
        return Model("<net>", nets.write(net, initial_marking), "pnml")

    @staticmethod
    def of(model: object, format: Format | None = None) -> "Model":
        """Whatever a question takes for a model.

        That is a path; text of several lines, with its format; a dict with the arguments of
        `from_graph`, or in certl's JSON format; a networkx graph; or pm4py's net with its markings.
        """
        if isinstance(model, str) and "\n" in model:
            if format is None:
                raise InputError("a model's text needs its `format`, such as format='smv'")
            return Model.from_text(model, format)
        if isinstance(model, str | os.PathLike):
            return Model.from_file(model, format)
        if format is not None:
            raise InputError("`format` goes with a path or with text")
        if isinstance(model, Model):
            return model
        if isinstance(model, Mapping):
            return _of_dict(model)
        if hasattr(model, "is_directed"):
            return Model.from_networkx(model)
        if isinstance(model, tuple) and len(model) in (2, 3) and hasattr(model[0], "places"):
            return Model.from_pm4py(model[0], model[1])
        if hasattr(model, "places"):
            raise InputError("a net needs its initial marking: give `(net, marking)`")
        raise TypeError(f"a {type(model).__name__} is no model")

    def with_options(
        self, *, pre: Literal["cpp"] | None = None, update: Update | None = None, init: Strings = ()
    ) -> "Model":
        """The same model, read with these options of the command line."""
        conditions = (*self.init, *graphs.strings(init, "init"))
        return replace(self, pre=pre or self.pre, update=update or self.update, init=conditions)

    def html(self) -> str:
        """A page that draws the model, if it is small."""
        return _native.draw(vars(self))

    def _repr_html_(self) -> str | None:
        return frame(self.html(), 420)

    def __repr__(self) -> str:
        return f"Model({self.name!r})" if self.text is None else self.text.rstrip()


def _of_dict(model: Mapping[Any, Any]) -> Model:
    if "states" in model:
        return Model("<dict>", json.dumps(model, indent=1), "json")
    if not {"successors", "init"} <= model.keys() <= _GRAPH_KEYS:
        raise InputError(
            "a model's dict has `successors` and `init`, and may have `labels`, `atoms` and "
            f"`fair`; this one has {list(model)[:10]}"
        )
    return Model.from_graph(**{"labels": {}, **model})
