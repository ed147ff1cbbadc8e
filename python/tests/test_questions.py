"""Each question gives what the command line gives, and its certificate passes the validator."""

import json
import math
import pickle
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

import pytest

import certl

CORPUS = Path(__file__).resolve().parents[2] / "corpus"
COFFEE = CORPUS / "kripke/coffee.kripke"


def run(program: str, *arguments: object) -> tuple[int, Any]:
    """The exit code and the JSON of one of the wheel's own commands."""
    command = [Path(sysconfig.get_path("scripts"), program), *arguments, "--output", "json"]
    ran = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False)
    return ran.returncode, json.loads(ran.stdout or "null")


@pytest.mark.filterwarnings("ignore::certl.ResultWarning")
@pytest.mark.parametrize(
    ("model", "options", "flags"),
    [
        ("kripke/coffee.kripke", {"all_states": True}, "--all-states"),
        ("kripke/coffee.kripke", {"fair": "tea"}, "--fair tea"),
        ("kripke/locks.kripke", {"deadlocks": "stop"}, "--deadlocks stop"),
        ("smv/mutex.smv", {"only": ["exclusion"]}, "--only exclusion"),
        ("smv/no-fair-path.smv", {"strict": True}, "--strict"),
        ("smv/no-fair-path.smv", {"deny_warnings": True}, "--deny-warnings"),
        ("nets/order.pnml", {"examination": "Soundness"}, "--examination Soundness"),
        (
            "networks/switch.bnet",
            {"formulas": "EF steady", "update": "synchronous"},
            "-f EF(steady) --update synchronous",
        ),
    ],
)
def test_both_commands_agree_with_check(
    model: str, options: dict[str, Any], flags: str, tmp_path: Path
) -> None:
    proof = tmp_path / "proof.cert"
    results = certl.check(CORPUS / model, certificate=proof, **options)
    assert proof.read_bytes() == results.certificate
    question = ["check", CORPUS / model, *flags.split()]
    for code, report in [
        run("certl", *question),
        run("certl-validate", *question, "--certificate", proof),
    ]:
        assert (code, report["results"]) == (results.exit_code, [r.json for r in results])
        assert report["audit"]["semantics"] == results.audit["semantics"]
    assert bool(results) == (results.exit_code == 0)
    for stored in (proof, results.certificate):
        confirmed = certl.validate(CORPUS / model, certificate=stored, **options)
        assert confirmed.json["results"] == results.json["results"]


def test_a_result_has_its_states_and_its_path() -> None:
    results = certl.check(COFFEE, all_states=True, explain=True)
    assert [result.verdict for result in results] == ["holds", "holds", "fails"]
    assert [bool(result) for result in results] == [True, True, False]
    assert not results
    failing = results["tea_is_certain"]
    assert failing is results[-1] and failing.satisfying == frozenset({"s3"})
    assert failing.witness is None and results[0].counterexample is None
    trace = failing.counterexample
    assert trace is not None and (trace.end, trace.loop) == ("loop", 0)
    assert [state["state"] for state in trace] == ["s0", "s1", "s2", "s0"]
    assert trace[2]["coffee"] is True and trace[2]["tea"] is False
    witness = certl.check(COFFEE, "EF tea", explain=True)[0].witness
    assert witness is not None and witness[-1]["tea"] is True
    assert "counterexample" in repr(failing) and "serves" not in repr(failing)


def test_formulas_come_as_one_a_list_a_dict_or_a_file() -> None:
    named = certl.check(COFFEE, {'a "name"\\': "EF tea", "other": "AG tea"})
    assert [(r.name, r.verdict) for r in named] == [('a "name"\\', "holds"), ("other", "fails")]
    assert [r.kind for r in certl.check(COFFEE, ["x: EF tea", "G F coin"])] == ["ctl", "ltl"]
    nets = CORPUS / "nets"
    bounds = certl.check(nets / "producer.pnml", spec=nets / "producer-bounds.xml")
    assert math.inf in [result.value for result in bounds]
    with pytest.raises(certl.InputError, match="no formula is given"):
        certl.check(COFFEE, [])
    with pytest.raises(KeyError):
        named["absent"]


def test_a_certificate_answers_only_its_own_question() -> None:
    proof = certl.check(COFFEE, "EF tea").certificate
    other = certl.validate(COFFEE, "EF coffee", certificate=proof)[0]
    assert other.verdict == "unknown" and other.reason and not other
    changed = certl.Model.from_text(
        COFFEE.read_text().replace("{tea}", "{}") + "atoms tea\n", "kripke"
    )
    with pytest.raises(certl.RejectedError):
        certl.validate(changed, "EF tea", certificate=proof)
    with pytest.raises(certl.RejectedError):
        certl.validate(COFFEE, "EF tea", certificate=proof[:-1])


def test_questions_about_formulas(tmp_path: Path) -> None:
    proof = tmp_path / "proof.cert"
    left, right = "AF (p | q)", "AF p | AF q"
    differ = certl.equiv(left, right, certificate=proof)
    assert [r.verdict for r in certl.check(differ.model, [left, right])] == ["holds", "fails"]
    assert run("certl-validate", "equiv", left, right, "--certificate", proof)[0] == 1
    assert certl.implies(right, left) and not certl.implies(left, right)
    assert certl.valid("AG p -> AF p") and not certl.valid("EF p")
    assert certl.sat("EF p").model is not None and not certl.sat("AG p & EF !p")
    assert certl.equiv("!AG p", "EF !p").steps

    normal = certl.normalize("!AG (p -> AF q)", "nnf", certificate=proof)
    assert normal.result == "EF (p & EG !q)" == normal.steps[-1]["formula"]
    question = ["equiv", normal.formula, normal.result]
    assert run("certl-validate", *question, "--certificate", proof)[0] == 0


def test_comparing_and_minimising(tmp_path: Path) -> None:
    late, early = CORPUS / "compare/late.kripke", CORPUS / "compare/early.kripke"
    assert certl.compare(late, early, "traces")
    differ = certl.compare(late, early)
    assert differ.distinguishing is not None
    verdicts = [bool(certl.check(model, differ.distinguishing)) for model in (late, early)]
    assert verdicts == [differ.holds_in == "left", differ.holds_in == "right"]

    ring, small, proof = tmp_path / "ring.kripke", tmp_path / "small.kripke", tmp_path / "proof"
    ring.write_text("init a\na {p} -> b\nb {} -> c\nc {p} -> d\nd {} -> a\n")
    quotient = certl.minimize(ring, certificate=proof)
    assert (quotient.states, quotient.classes) == (4, 2)
    small.write_text(quotient.model.text or "")
    assert run("certl-validate", "compare", ring, small, "--certificate", proof)[0] == 0


def test_bad_input_has_file_line_and_cause(tmp_path: Path) -> None:
    model = tmp_path / "m.kripke"
    model.write_text("init s0\ns0 {p} -> s9\n")
    with pytest.raises(certl.InputError) as raised:
        certl.check(model, "p")
    error = pickle.loads(pickle.dumps(raised.value))
    assert (error.file, error.line, error.column) == (str(model), 2, 11)
    assert str(error) == f"{model}:2:11: {error.cause}" and "`s9`" in error.cause
    bad: list[tuple[dict[str, Any], str]] = [
        ({"formulas": "AF te"}, "did you mean `tea`"),
        ({"formulas": f"@{model}"}, "@"),
        ({"deadlocks": "lop"}, "`deadlocks`: the modes are"),
        ({"timeout": -1}, "`timeout`"),
        ({"max_memory": "much"}, "`max_memory`"),
        ({"update": "synchronous"}, "Boolean networks only"),
        ({"certificate": model}, "is no certificate"),
    ]
    for options, cause in bad:
        with pytest.raises(certl.InputError, match=cause):
            certl.check(COFFEE, **options)
    assert model.read_text().startswith("init s0")
    with pytest.raises(certl.InputError, match="cannot read"):
        certl.check(tmp_path / "absent.smv")


def test_a_warning_is_issued_at_the_callers_line() -> None:
    with pytest.warns(certl.ResultWarning) as issued:
        results = certl.check(CORPUS / "smv/no-fair-path.smv")
    assert [str(warning.message) for warning in issued] == results.warnings
    assert issued[0].filename == __file__ and results[0].vacuous
