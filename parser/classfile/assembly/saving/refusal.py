"""Why a write does not happen."""

from typing import Literal

Reason = Literal["changed", "errors", "signed", "protected", "failed"]
"""The user may overrule the first three. What is `protected` can be copied."""


class RefusedError(Exception):
    """Nothing was written. The message names the file and the cause."""

    def __init__(self, reason: Reason, message: str) -> None:
        super().__init__(message)
        self.reason: Reason = reason


def not_written(path: str, error: OSError) -> RefusedError:
    cause = f"{path}: cannot be written ({error.strerror or error})"
    return RefusedError("protected" if isinstance(error, PermissionError) else "failed", cause)
