"""Errors and warnings, with the command's messages."""

from typing import Any


class Error(Exception):
    """Why there is no result. `file`, `row` and `column` say where, if that is known."""

    __module__ = "recapture"
    file: str | None = None
    row: int | None = None
    column: str | None = None


class DataError(Error, ValueError):
    """The data cannot be read, or cannot be true."""

    __module__ = "recapture"


class UsageError(Error, ValueError):
    """An argument or its value is wrong."""

    __module__ = "recapture"


class RecaptureWarning(UserWarning):
    """A reason to doubt a result. `code` names its kind, and `group` is the value of `by`."""

    __module__ = "recapture"
    code: str | None = None
    group: str | None = None


def value_of(reply: dict[str, Any]) -> Any:
    """The value in a reply of the extension module; raises the error if it holds one."""
    if "value" in reply:
        return reply["value"]
    fault = reply["error"]
    error = {"data": DataError, "usage": UsageError}.get(fault["kind"], Error)(fault["message"])
    error.file, error.column = fault["file"], fault["column"]
    error.row = None if fault["row"] is None else int(fault["row"])
    raise error
