#!/usr/bin/env python3
"""Builds the files of a release for this machine, with their checksums. It publishes nothing."""

import argparse
import gzip
import hashlib
import io
import os
import platform
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path

import tomllib

ROOT = Path(__file__).resolve().parent.parent
SUFFIX = ".exe" if os.name == "nt" else ""
LICENCES = ["LICENSE-APACHE", "LICENSE-MIT"]
COMPLETIONS = {
    "bash": "bash-completion/completions/{}",
    "zsh": "zsh/site-functions/_{}",
    "fish": "fish/vendor_completions.d/{}.fish",
    "powershell": "powershell/{}.ps1",
}

Files = dict[str, bytes]


def target_folder(root: Path) -> Path:
    """Where a checkout's release is compiled, apart from the builds with other flags."""
    return root / "target" / "dist"


def environment(root: Path) -> dict[str, str]:
    """Cargo's settings for a build that has no trace of this machine's folders."""
    home = Path(os.environ.get("CARGO_HOME", Path.home() / ".cargo"))
    flags = [f"--remap-path-prefix={home}=/cargo", f"--remap-path-prefix={root}=/certl"]
    if os.name == "nt":
        flags.append("-Clink-arg=/Brepro")
    return os.environ | {
        "CARGO_ENCODED_RUSTFLAGS": "\x1f".join(flags),
        "CARGO_PROFILE_RELEASE_STRIP": "symbols",
        "CARGO_TARGET_DIR": str(target_folder(root)),
        "CARGO_INCREMENTAL": "0",
        "CERTL_PROFILE": "release",
    }


def pack(name: str, files: Files, as_zip: bool = os.name == "nt") -> tuple[str, bytes]:
    """An archive's file name and bytes, which depend on the files' names and bytes alone."""
    packed = io.BytesIO()
    entries = [
        (f"{name}/{path}", data, 0o755 if path.startswith("bin/") else 0o644)
        for path, data in sorted(files.items())
    ]
    if as_zip:
        with zipfile.ZipFile(packed, "w") as zipped:
            for path, data, _ in entries:
                zipped.writestr(zipfile.ZipInfo(path), data, zipfile.ZIP_DEFLATED)
        return f"{name}.zip", packed.getvalue()
    with tarfile.open(fileobj=packed, mode="w", format=tarfile.USTAR_FORMAT) as tar:
        for path, data, mode in entries:
            entry = tarfile.TarInfo(path)
            entry.size, entry.mode = len(data), mode
            tar.addfile(entry, io.BytesIO(data))
    return f"{name}.tar.gz", gzip.compress(packed.getvalue(), mtime=0)


def read(root: Path, names: list[str]) -> Files:
    """Some files of a checkout."""
    return {name: (root / name).read_bytes() for name in names}


def validator(root: Path) -> Files:
    """The files of the validator's archive. It is built alone, so no engine's needs shape it."""
    command = ["cargo", "build", "--release", "--locked", "--package=certl-validator"]
    subprocess.run(command, cwd=root, env=environment(root), check=True)
    program = target_folder(root) / "release" / f"certl-validate{SUFFIX}"
    return {f"bin/{program.name}": program.read_bytes(), **read(root, LICENCES)}


def validator_of_a_copy() -> Files:
    """The same from a copy of the tracked files, in another folder and with nothing built."""
    tracked = subprocess.check_output(["git", "ls-files", "-z"], cwd=ROOT, text=True)
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder).resolve()
        for name in filter(None, tracked.split("\0")):
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, copy / name)
        return validator(copy)


def python_packages() -> Files:
    """The wheel and the source distribution."""
    library, version = platform.libc_ver()
    tag = f"--compatibility manylinux_{version.replace('.', '_')}" if library == "glibc" else ""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "build", "--sdist", "--wheel", "--outdir", folder]
        settings = environment(ROOT) | {"MATURIN_PEP517_ARGS": tag}
        subprocess.run(command, cwd=ROOT, env=settings, check=True)
        return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def usage(certl: Path) -> Files:
    """The completions and the man pages of both commands."""
    files = {}
    for shell, path in COMPLETIONS.items():
        for name, options in [("certl", []), ("certl-validate", ["--validator"])]:
            script = subprocess.check_output([str(certl), "completions", shell, *options])
            files[f"share/{path.format(name)}"] = script
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([str(certl), "man", folder], check=True)
        for page in Path(folder).iterdir():
            files[f"share/man/man1/{page.name}"] = page.read_bytes()
    return files


def save(folder: Path, files: Files) -> None:
    """Write each file whole or not at all, and their checksums last."""
    sums = [f"{hashlib.sha256(data).hexdigest()}  {name}\n" for name, data in sorted(files.items())]
    folder.mkdir(parents=True, exist_ok=True)
    for name, data in [*files.items(), ("SHA256SUMS", "".join(sums).encode())]:
        partial = folder / f".{name}.partial"
        partial.write_bytes(data)
        partial.replace(folder / name)
    print("".join(sums), end="")


def main() -> None:
    """Build what the command line asks for."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=ROOT / "dist", help="the folder for the files")
    parser.add_argument("--validator", action="store_true", help="only the validator's archive")
    parser.add_argument(
        "--twice", action="store_true", help="build that again elsewhere, and fail if it differs"
    )
    arguments = parser.parse_args()
    manifest = tomllib.loads((ROOT / "Cargo.toml").read_text(encoding="utf-8"))
    host = subprocess.check_output(["rustc", "--print", "host-tuple"], text=True).strip()
    release = f"{manifest['workspace']['package']['version']}-{host}"

    small = validator(ROOT)
    if arguments.twice and validator_of_a_copy() != small:
        sys.exit("release.py: two builds of the validator differ")
    files = dict([pack(f"certl-validate-{release}", small)])
    if not arguments.validator:
        files |= python_packages()
        certl = target_folder(ROOT) / "release" / f"certl{SUFFIX}"
        whole = small | usage(certl) | read(ROOT, ["README.md"])
        files.update([pack(f"certl-{release}", whole | {f"bin/{certl.name}": certl.read_bytes()})])
    save(arguments.out, files)


if __name__ == "__main__":
    main()
