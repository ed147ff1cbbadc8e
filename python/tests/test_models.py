"""Models from text, dicts and the real networkx and pm4py, each against the library's answer."""

import json
import random
from pathlib import Path
from typing import Any

import networkx
import pandas
import pm4py
import pytest
from pm4py.objects.petri_net.inhibitor_reset.semantics import InhibitorResetSemantics
from pm4py.objects.petri_net.obj import Marking, PetriNet, ResetInhibitorNet
from pm4py.objects.petri_net.utils.petri_utils import add_arc_from_to

import certl

CORPUS = Path(__file__).resolve().parents[2] / "corpus"


def test_text_needs_its_format() -> None:
    program = "MODULE main\nVAR n : 0..3;\nASSIGN init(n) := 0; next(n) := min(n + 1, 3);\n"
    trace = certl.check(program, "AG n < 2", format="smv")[0].counterexample
    assert trace is not None and trace.states == [{"n": 0}, {"n": 1}, {"n": 2}]
    with pytest.raises(certl.InputError, match="needs its `format`"):
        certl.check(program, "AG n < 2")
    with pytest.raises(certl.InputError, match="<smv>:4:"):
        certl.check(certl.Model.from_text(program + "SPEC AG m\n", "smv"))


def test_a_dict_keeps_its_own_objects_as_states() -> None:
    model = {
        "init": (0, 0),
        "successors": {(0, 0): {(0, 1), 7}, (0, 1): (0, 0), 7: [7]},
        "labels": {7: "stuck", (0, 1): ["up", "moving"]},
        "atoms": "never",
    }
    away, never = certl.check(model, ["AG !stuck", "EF up & !never"], all_states=True)
    assert never.satisfying == frozenset({(0, 0), (0, 1)})
    assert away.counterexample is not None
    assert [state["state"] for state in away.counterexample] == [(0, 0), 7]
    assert certl.check({**model, "fair": "up"}, "AG !stuck", deadlocks="loop").exit_code == 0


def test_a_dict_in_the_json_format() -> None:
    path = CORPUS / "kripke/coffee.json"
    given, stored = certl.check(json.loads(path.read_text())), certl.check(path)
    assert [(r.formula, r.verdict) for r in given] == [(r.formula, r.verdict) for r in stored]
    assert {result.verdict for result in given} == {"holds", "fails"}


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        ({"init": 1, "successors": {1: [1], "1": [1]}}, "print alike"),
        ({"init": 1, "successors": {1: ["1"]}}, "no state '1'"),
        ({"init": 2, "successors": {1: [1]}}, "init: there is no state 2"),
        ({"init": 1, "successors": {1: [1]}, "labels": {2: "p"}}, "labels: there is no state 2"),
        ({"init": 1, "successors": {1: [1]}, "labels": {1: {"p": False}}}, "collection of strings"),
        ({"init": 1, "successors": {1: [1]}, "label": {}}, "this one has"),
        ({"init": 1, "successors": {1: []}}, "deadlock"),
        (networkx.path_graph(2), "must be directed"),
        (networkx.DiGraph([(0, 0)]), "no initial state"),
        (PetriNet(), "needs its initial marking"),
    ],
)
def test_what_could_be_misread_is_refused(model: object, cause: str) -> None:
    with pytest.raises(certl.InputError, match=cause):
        certl.check(model, "TRUE")


@pytest.mark.parametrize("seed", range(20))
def test_reachability_is_what_networkx_finds(seed: int) -> None:
    graph = networkx.gnp_random_graph(12, 0.1, seed=seed, directed=True)
    graph.graph["init"] = list(graph)
    graph.nodes[3]["labels"] = {"goal"}
    result = certl.check(graph, "EF goal", all_states=True, deadlocks="stop")[0]
    assert result.satisfying == networkx.ancestors(graph, 3) | {3}


def random_net(seed: int) -> tuple[Any, Any]:
    """A net in which no transition makes more tokens than it takes."""
    draw, net = random.Random(seed), ResetInhibitorNet()
    places = [PetriNet.Place(name) for name in ("a", "b c", "t0", "({'x'}, {'y'})")]
    net.places.update(places)
    for number in range(5):
        transition = PetriNet.Transition(f"t{number}", draw.choice([None, "same", "t1"]))
        net.transitions.add(transition)
        source, target, third = draw.sample(places, 3)
        weight = draw.choice([1, 1, 2])
        add_arc_from_to(source, transition, net, weight)
        add_arc_from_to(transition, target, net, draw.randint(1, weight))
        if kind := draw.choice([None, "reset", "inhibitor"]):
            add_arc_from_to(third, transition, net, type=kind)
    return net, Marking({places[0]: 3, places[2]: 1})


@pytest.mark.filterwarnings("ignore::certl.ResultWarning")
@pytest.mark.parametrize("seed", range(30))
def test_a_net_has_the_markings_that_pm4py_reaches(seed: int) -> None:
    net, start = random_net(seed)
    semantics, reached = InhibitorResetSemantics(), [start]
    for marking in reached:
        for transition in semantics.enabled_transitions(net, marking):
            if (after := semantics.execute(transition, net, marking)) not in reached:
                reached.append(after)
    exact = [" & ".join(f'"{p.name}" = {marking[p]}' for p in net.places) for marking in reached]
    formulas = [f"EF ({text})" for text in exact] + ["AG (" + " | ".join(exact) + ")"]
    assert certl.check((net, start), formulas)
    assert certl.Model.of((net, start)) == certl.Model.of(random_net(seed))


def test_a_mined_net_is_sound_until_a_transition_is_dead() -> None:
    traces = [["start", "pay", "ship", "end"], ["start", "ship", "pay", "end"]]
    rows = [
        (str(case), activity, pandas.Timestamp(2020, 1, day + 1))
        for case, trace in enumerate(traces)
        for day, activity in enumerate(trace)
    ]
    log = pandas.DataFrame(rows, columns=["case:concept:name", "concept:name", "time:timestamp"])
    for miner in (pm4py.discover_petri_net_alpha, pm4py.discover_petri_net_inductive):
        mined = miner(log)
        assert certl.check(mined, "EF (fireable(pay) & fireable(ship))", examination="Soundness")
    net, start, end = mined
    redo = PetriNet.Transition("redo")
    net.transitions.add(redo)
    add_arc_from_to(*start, redo, net, 2)
    add_arc_from_to(redo, *end, net)
    assert "`redo`" in (certl.check(mined, examination="Soundness")[0].breach or "")
    redo.properties["guard"] = "x > 1"
    with pytest.raises(certl.InputError, match="guard"):
        certl.check(mined, "TRUE")
