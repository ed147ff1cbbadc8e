"""Writes a net of pm4py's as PNML. pm4py's own export has another order in each run."""

from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from certl.errors import InputError


def write(net: Any, marking: Any) -> str:
    """The PNML text. Each node's id is its name, and a transition also goes by its label."""
    root = Element("pnml")
    page = SubElement(SubElement(root, "net", id="the net"), "page", id="the page")
    ids: dict[Any, str] = {}
    taken: set[str] = set()
    for place in sorted(net.places, key=lambda place: str(place.name)):
        ids[place] = str(place.name)
        if ids[place] in taken:
            raise InputError(f"two places are named `{place.name}`")
        taken.add(ids[place])
        element = SubElement(page, "place", id=ids[place])
        _label(element, "initialMarking", marking.get(place, 0))
    for place in marking:
        if place not in ids:
            raise InputError(f"the marking has the place `{place}`, which is not in the net")
    for transition in sorted(net.transitions, key=_order):
        _refuse_what_changes_firing(transition)
        # A miner names a transition after its activity, which may be the name of a place too.
        name = str(transition.name)
        while name in taken:
            name += "'"
        ids[transition] = name
        taken.add(name)
        element = SubElement(page, "transition", id=name)
        _label(element, "name", transition.name if transition.label is None else transition.label)
    arcs = [(ids[arc.source], ids[arc.target], arc.weight, _kind(arc)) for arc in net.arcs]
    for source, target, weight, kind in sorted(arcs):
        element = SubElement(page, "arc", source=source, target=target)
        _label(element, "inscription", weight)
        _label(element, "arctype", kind)
    indent(root)
    return tostring(root, encoding="unicode")


def _order(transition: Any) -> tuple[str, str]:
    return str(transition.name), str(transition.label)


def _kind(arc: Any) -> str:
    by_class = {"InhibitorArc": "inhibitor", "ResetArc": "reset"}.get(type(arc).__name__)
    return str(arc.properties.get("arctype") or by_class or "normal")


def _refuse_what_changes_firing(transition: Any) -> None:
    if transition.properties.get("guard") not in (None, "", "true"):
        raise InputError(f"`{transition.name}` has a guard on data, which is not supported")
    distribution = transition.properties.get("stochastic_distribution")
    if distribution is not None and distribution.get_priority():
        raise InputError(f"`{transition.name}` has a priority, which is not supported")


def _label(element: Element, name: str, value: object) -> None:
    SubElement(SubElement(element, name), "text").text = str(value)
