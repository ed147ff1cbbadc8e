"""The package as a whole: threads, interrupts, stubs, drawings, notebooks and the manual."""

import doctest
import html
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path

import nbclient
import nbformat
import pytest

import certl

ROOT = Path(__file__).resolve().parents[2]
COFFEE = ROOT / "corpus/kripke/coffee.kripke"

COUNTER = """MODULE main
VAR n : unsigned word[60];
ASSIGN init(n) := 0ud60_0; next(n) := n + 0ud60_1;
SPEC AF n = 0ud60_1000000000000000
"""


def counting(bits: int) -> str:
    """A formula whose least model counts through all values of so many bits."""
    parts = [f"!b{bit}" for bit in range(bits)]
    for bit in range(bits):
        flipped = f"(b{bit} xor ({' & '.join(['TRUE', *(f'b{low}' for low in range(bit))])}))"
        parts.append(f"AG (({flipped} -> AX b{bit}) & (!{flipped} -> AX !b{bit}))")
    return " & ".join(parts)


@pytest.mark.skipif(sys.platform != "linux", reason="it looks at the threads in /proc")
@pytest.mark.parametrize(
    "search",
    [
        lambda path: certl.check(COUNTER, format="smv", certificate=path),
        lambda path: certl.sat(counting(40), certificate=path),
    ],
)
def test_an_endless_search_lets_threads_run_and_stops_on_an_interrupt(
    search: Callable[[Path], object], tmp_path: Path
) -> None:
    def is_searching() -> bool:
        names = subprocess.getoutput(f"cat /proc/{os.getpid()}/task/*/comm")
        return "certl" in names.split()

    # This thread could never see the search if that held the GIL.
    def interrupt() -> None:
        while not is_searching():
            time.sleep(0.05)
        signal.raise_signal(signal.SIGINT)

    # A job that a shell starts in the background ignores the signal.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        search(tmp_path / "proof.cert")
    for _ in range(600):
        if not is_searching():
            break
        time.sleep(0.1)
    assert not is_searching() and not list(tmp_path.iterdir())


def test_a_limit_gives_unknown() -> None:
    results = certl.check(COUNTER, format="smv", timeout=0.2)
    assert (results[0].verdict, results.exit_code, bool(results)) == ("unknown", 3, False)


def verdict(formula: str) -> str:
    return certl.check(ROOT / "corpus/smv/mutex.smv", formula)[0].verdict


@pytest.mark.skipif(sys.platform != "linux", reason="it forks")
def test_a_forked_process_can_check() -> None:
    formulas = ["EF a.inside", "AG a.inside"]
    expected = [verdict(formula) for formula in formulas]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(verdict, formulas).get(120) == expected == ["holds", "fails"]


def test_results_and_small_models_draw_themselves() -> None:
    results = certl.check(COFFEE)
    net = certl.Model.from_file(ROOT / "corpus/nets/order.pnml")
    same = certl.compare(COFFEE, COFFEE)
    for one in (results, results[2], certl.Model.of(COFFEE), net, certl.sat("EF p"), same):
        markup = one._repr_html_() or ""
        assert markup.startswith("<iframe") and 'role="img"' in html.unescape(markup)
    assert "tea_is_possible" not in (results[2].html() or "tea_is_possible")
    assert 'class="place"' in net.html()
    assert "too large" in certl.Model.from_text(COUNTER, "smv").html()
    hostile = certl.Model.from_graph({"<b>": "<b>"}, {"<b>": '"></iframe>'}, "<b>")
    assert "<b>" not in hostile.html() and (hostile._repr_html_() or "").count("</iframe>") == 1


def test_the_stubs_are_those_of_the_module(tmp_path: Path) -> None:
    command = [sys.executable, "-m", "mypy.stubtest", "certl._native"]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert ran.returncode == 0 and "no issues" in ran.stdout, ran.stdout
    assert Path(certl.__file__).with_name("py.typed").exists()


def test_no_optional_library_is_imported() -> None:
    script = "import sys, certl; print({'networkx', 'pm4py', 'IPython'} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


@pytest.mark.parametrize("name", ["gate", "crosscheck", "laws"])
def test_a_notebook_runs_and_draws(name: str, tmp_path: Path) -> None:
    notebook = nbformat.read(ROOT / f"python/notebooks/{name}.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, timeout=300).execute(cwd=str(tmp_path))
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("<iframe" in output.get("data", {}).get("text/html", "") for output in outputs)


def test_the_manual_shows_real_output(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    (tmp_path / "corpus").symlink_to(ROOT / "corpus")
    monkeypatch.chdir(tmp_path)
    text = (ROOT / "docs/python.md").read_text().replace("\n```", "\n\n```")
    page = doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0)
    for ran in (doctest.DocTestRunner().run(page), doctest.testmod(certl)):
        assert ran.failed == 0 < ran.attempted
