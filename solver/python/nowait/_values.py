"""Turns a caller's values into the plain ones that the library takes, or raises Error with the cause.

Values often come from pandas, which has its own kinds of integer, holds a column with blanks as floats, and
marks a blank as NaN or NA.
"""

from __future__ import annotations

import math
import numbers
import os
import reprlib
from collections.abc import Iterable, Mapping, Set
from typing import Any, Union

from ._errors import Error

Path = Union[str, "os.PathLike[str]"]

INT64 = range(-2**63, 2**63)
UINT32 = range(2**32)
UINT64 = range(2**64)


def refusal(what: str, wanted: str, value: object) -> Error:
    return Error(f"{what} must be {wanted}, and is {reprlib.repr(value)}")


def is_blank(value: object) -> bool:
    if isinstance(value, str):
        return not value
    if isinstance(value, float):
        return math.isnan(value)
    return value is None or type(value).__name__ == "NAType"


def whole(what: str, value: Any, allowed: range = INT64) -> int:
    if type(value) is not int:
        if not isinstance(value, numbers.Real) or isinstance(value, bool) or value % 1 != 0:
            raise refusal(what, "a whole number", value)
        value = math.floor(value)
    if not allowed.start <= value < allowed.stop:
        raise refusal(what, f"from {allowed.start} to {allowed.stop - 1}", value)
    return int(value)


def whole_or_none(what: str, value: object, allowed: range = INT64) -> int | None:
    return None if is_blank(value) else whole(what, value, allowed)


def positive_or_none(what: str, value: Any) -> float | None:
    if value is None:
        return None
    if not isinstance(value, numbers.Real) or isinstance(value, bool) or value <= 0 or value != value:
        raise refusal(what, "a number above 0", value)
    return float(value) if value < INT64.stop else math.inf


def flag(what: str, value: object) -> bool:
    if not isinstance(value, (bool, numbers.Integral)) and type(value).__name__ not in ("bool", "bool_"):
        raise refusal(what, "True or False", value)
    return bool(value)


def text(what: str, value: object) -> str:
    if not isinstance(value, str):
        raise refusal(what, "a string", value)
    try:
        value.encode()
    except UnicodeEncodeError:
        raise refusal(what, "valid Unicode", value) from None
    return value


def name(what: str, value: object) -> str:
    """TSNKit numbers its streams and nodes, so a number stands for the name that spells it."""
    if not isinstance(value, str) and isinstance(value, numbers.Real):
        return str(whole(what, value))
    spelt = text(what, value)
    if not spelt or spelt != spelt.strip() or "\0" in spelt:
        raise refusal(what, "a name that is not empty and has no space at either end or zero byte", value)
    return spelt


def is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes, Mapping))


def listed(what: str, value: Any) -> list[Any]:
    """A set is refused, since its order would differ from run to run."""
    if isinstance(value, Set) or not is_list(value) or getattr(value, "ndim", 1) == 0:
        raise refusal(what, "a list", value)
    return list(value)


def is_data_frame(value: object) -> bool:
    return hasattr(value, "columns") and hasattr(value, "to_dict")


def path(what: str, value: Any) -> bytes:
    try:
        encoded = os.fsencode(value)
    except (TypeError, UnicodeEncodeError):
        encoded = b""
    if not encoded or b"\0" in encoded:
        raise refusal(what, "a path", value)
    return encoded


def path_or_empty(what: str, value: object) -> bytes:
    return b"" if value is None else path(what, value)
