"""What certl raises, and what it warns with."""


class Error(Exception):
    """Any reason that a question has no result."""


class InputError(Error, ValueError):
    """A model, a formula or an option is bad. It prints as `file:line:column: cause`."""

    def __init__(
        self,
        cause: str,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
    ) -> None:
        super().__init__(cause, file, line, column)
        self.cause = cause
        self.file = file
        self.line = line
        self.column = column

    def __str__(self) -> str:
        parts = (self.file, self.line, self.column)
        place = ":".join(str(part) for part in parts if part is not None)
        return f"{place}: {self.cause}" if place else self.cause


class RejectedError(Error):
    """The validator does not accept a certificate for this question."""


class ResultWarning(UserWarning):
    """A verdict may be right for a wrong reason, or an input may not be read as it was meant."""
