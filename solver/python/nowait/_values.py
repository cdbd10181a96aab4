"""Turns a caller's values into the plain ones that the library takes, or raises Error with the cause.

Values often come from pandas, which has its own kinds of integer, holds a column with blanks as floats, and
marks a blank as NaN or NA.
"""

from __future__ import annotations

import datetime
import math
import numbers
import os
import re
import reprlib
from collections.abc import Container, Iterable, Mapping, Sequence, Set
from typing import Any, Union

from . import _core
from ._errors import Error

Path = Union[str, "os.PathLike[str]"]
Quantity = Union[int, str, datetime.timedelta]
Route = Union[str, Sequence[Any]]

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
    return value is None or type(value).__name__ in ("NAType", "NaTType")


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


def quantity(what: str, value: object, allowed: range = INT64) -> int | str:
    """A whole number, or a text with a unit such as "1 ms", which the library reads."""
    if isinstance(value, datetime.timedelta):
        return f"{value // datetime.timedelta(microseconds=1) * 1000 + getattr(value, 'nanoseconds', 0)} ns"
    return text(what, value) if isinstance(value, str) else whole(what, value, allowed)


def nanoseconds(what: str, value: object) -> int:
    stated = quantity(what, value)
    return stated if isinstance(stated, int) else _core.parse_time(what, stated, False)


def seconds_or_none(what: str, value: object) -> float | None:
    if isinstance(value, (str, datetime.timedelta)):
        value = _core.parse_time(what, str(quantity(what, value)), True) / 1e9
    return positive_or_none(what, value)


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


def is_node(value: object, nodes: Container[str]) -> bool:
    """networkx names the nodes of a grid by tuples, which are else lists of nodes."""
    return not is_list(value) or (isinstance(value, tuple) and str(value) in nodes)


def node(what: str, value: object, nodes: Container[str]) -> str:
    if not isinstance(value, (str, numbers.Real)) and str(value) in nodes:
        return str(value)
    return name(what, value)


def route(what: str, value: object, nodes: Container[str]) -> str:
    """The spelling of a route that may also be a list of nodes, or a list of such paths for a tree."""
    if not is_list(value):
        return text(what, value)
    steps = listed(what, value)
    paths = [steps] if all(is_node(step, nodes) for step in steps) else [listed(what, step) for step in steps]
    return "|".join(
        ">".join(re.sub(r"[>|\\]", r"\\\g<0>", node(f"a node of {what}", step, nodes)) for step in path)
        for path in paths
    )


def unguarded(value: object) -> object:
    """A cell that pandas read from a file of ours, without padding and the apostrophe before a formula."""
    return re.sub(r"^'(?='*[-=+@\t\r])", "", value.strip()) if isinstance(value, str) else value


def is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes, Mapping))


def listed(what: str, value: Any) -> list[Any]:
    """A set is refused, since its order would differ from run to run."""
    if isinstance(value, Set) or not is_list(value) or getattr(value, "ndim", 1) == 0:
        raise refusal(what, "a list", value)
    return list(value)


def is_data_frame(value: object) -> bool:
    return hasattr(value, "columns") and hasattr(value, "to_dict")


def is_path(value: object) -> bool:
    return isinstance(value, (str, bytes, os.PathLike))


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
