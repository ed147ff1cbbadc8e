"""Builds the wheel with maturin, with both commands in it beside the module.

maturin builds either a module or programs. So the programs are built first, and put where it takes
a wheel's scripts from. CERTL_PROFILE names Cargo's profile, which is `release` by default.
"""

import json
import os
import shlex
import shutil
import subprocess
from pathlib import Path
from typing import Any

import maturin

SCRIPTS = Path("python/data/scripts")

Settings = dict[str, Any] | None

get_requires_for_build_wheel = maturin.get_requires_for_build_wheel
get_requires_for_build_sdist = maturin.get_requires_for_build_sdist


def build_wheel(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    """PEP 517's hook for a wheel."""
    profile = os.environ.get("CERTL_PROFILE", "release")
    _clear_scripts()
    for program in _build_programs(profile):
        shutil.copy(program, SCRIPTS)
    arguments = [*maturin.get_maturin_pep517_args(config_settings), "--profile", profile]
    settings = {"maturin.build-args": shlex.join(arguments)}
    return str(maturin.build_wheel(wheel_directory, settings, metadata_directory))


def build_sdist(sdist_directory: str, config_settings: Settings = None) -> str:
    """PEP 517's hook for a source distribution."""
    _clear_scripts()
    return str(maturin.build_sdist(sdist_directory, config_settings))


def prepare_metadata_for_build_wheel(
    metadata_directory: str, config_settings: Settings = None
) -> str:
    """PEP 517's hook for the metadata alone."""
    _clear_scripts()
    return str(maturin.prepare_metadata_for_build_wheel(metadata_directory, config_settings))


def _clear_scripts() -> None:
    if shutil.which("cargo") is None:
        raise SystemExit("certl: building from source needs Rust's cargo; or install a wheel")
    shutil.rmtree(SCRIPTS, ignore_errors=True)
    SCRIPTS.mkdir(parents=True)


def _build_programs(profile: str) -> list[str]:
    # With the module's package named too, its dependencies are built once for both steps.
    packages = [f"--package={name}" for name in ("certl", "certl-validator", "certl-python")]
    options = ["--locked", "--bins", "--message-format=json-render-diagnostics"]
    command = ["cargo", "build", f"--profile={profile}", *options, *packages]
    lines = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout.splitlines()
    return [path for line in lines if (path := json.loads(line).get("executable"))]
