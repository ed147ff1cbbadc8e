"""Answers certl's cases about workflow nets with pm4py's implementation of Woflan."""

import pm4py

# isort: split
from certl_protocol import Case, note, serve_answers


def soundness(case: Case) -> str:
    """Check one net, whose sink is the place `p1`."""
    net, initial, _ = pm4py.read_pnml(case["pnml"], auto_guess_final_marking=True)
    final = pm4py.Marking({place: 1 for place in net.places if place.name == "p1"})
    note(f"pm4py.check_soundness(*pm4py.read_pnml({case['pnml']!r}, True))")
    is_sound, _ = pm4py.check_soundness(net, initial, final)
    return "holds" if is_sound else "fails"


if __name__ == "__main__":
    serve_answers(soundness)
