"""The parts of the release script that need no compiler."""

import io
import runpy
import subprocess
import sysconfig
import tarfile
import time
import zipfile
from pathlib import Path

import pytest

RELEASE = runpy.run_path(str(Path(__file__).resolve().parents[2] / "scripts/release.py"))
FILES = {"bin/tool": b"#!/bin/sh\n", "LICENSE": b"text"}


@pytest.mark.parametrize("as_zip", [False, True])
def test_an_archive_depends_on_no_order_and_no_clock(
    as_zip: bool, monkeypatch: pytest.MonkeyPatch
) -> None:
    first = RELEASE["pack"]("r", FILES, as_zip)
    monkeypatch.setattr(time, "time", lambda: 1e9)
    assert RELEASE["pack"]("r", dict(reversed(FILES.items())), as_zip) == first
    if as_zip:
        assert zipfile.ZipFile(io.BytesIO(first[1])).read("r/LICENSE") == b"text"
    else:
        with tarfile.open(fileobj=io.BytesIO(first[1])) as tar:
            assert {e.name: e.mode for e in tar} == {"r/LICENSE": 0o644, "r/bin/tool": 0o755}


def test_both_commands_have_completions_and_man_pages() -> None:
    files = RELEASE["usage"](Path(sysconfig.get_path("scripts"), "certl"))
    assert b"max\\-steps" in files["share/man/man1/certl-validate.1"]
    assert b"engine" in files["share/man/man1/certl-check.1"]
    script = files["share/bash-completion/completions/certl-validate"]
    assert b"--certificate" in script and b"--engine" not in script


def test_the_checksums_are_what_sha256sum_expects(tmp_path: Path) -> None:
    RELEASE["save"](tmp_path, {"a.tar.gz": b"a", "b.whl": b"b"})
    command = ["sha256sum", "--check", "SHA256SUMS"]
    assert subprocess.check_output(command, cwd=tmp_path) == b"a.tar.gz: OK\nb.whl: OK\n"
