from collections.abc import Callable
from os import PathLike
from typing import Any, Literal, TypeAlias, final

__all__ = [
    "VERSION",
    "Outcome",
    "check",
    "compare",
    "crosscheck",
    "decide",
    "draw",
    "minimize",
    "normalize",
    "validate",
]

_Path: TypeAlias = str | PathLike[str]
_Fields: TypeAlias = dict[str, Any]
_Position: TypeAlias = tuple[str | None, list[tuple[int, bool | int | str]]]
_End: TypeAlias = Literal["goal", "loop", "deadlock", "cut"]

VERSION: str

@final
class Outcome:
    def json(self) -> str: ...
    def exit_code(self) -> int: ...
    def text(self, index: int | None) -> str: ...
    def html(self, index: int | None) -> str | None: ...
    def certificate(self) -> bytes: ...
    def trace(self, index: int) -> tuple[list[str], list[_Position], _End, int | None] | None: ...

def check(
    question: _Fields,
    limits: _Fields,
    engine: str,
    explain: bool,
    vacuity: bool,
    certificate: _Path | None,
) -> Outcome: ...
def validate(question: _Fields, certificate: bytes | _Path) -> Outcome: ...
def decide(
    question: str, formulas: list[str], limits: _Fields, certificate: _Path | None
) -> Outcome: ...
def normalize(formula: str, form: str, certificate: _Path | None) -> Outcome: ...
def compare(
    left: _Fields, right: _Fields, viewpoint: _Fields, limits: _Fields, certificate: _Path | None
) -> Outcome: ...
def minimize(model: _Fields, viewpoint: _Fields, certificate: _Path | None) -> Outcome: ...
def draw(model: _Fields) -> str: ...
def crosscheck(
    function: Callable[[str], bool | tuple[bool, str] | list[int]], options: _Fields
) -> tuple[str, str, list[tuple[str, str]]]: ...
