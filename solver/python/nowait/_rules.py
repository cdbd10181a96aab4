"""The options that say which schedules a problem allows, and those of an export."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Union

from . import _core, _values as values
from ._errors import Error

Rule = Union[bool, values.Quantity]

# The library's table of rules. The type of each default says what the rule takes.
DEFAULTS: Mapping[str, bool | int | str] = json.loads(_core.default_rules())


def spelt_rules(given: Mapping[str, object]) -> dict[str, str]:
    """The rules as the library takes them. It checks their ranges."""
    spelt = {}
    for rule, value in given.items():
        if rule not in DEFAULTS:
            raise Error(f"unknown rule {rule!r}; the rules are {', '.join(DEFAULTS)}")
        if isinstance(DEFAULTS[rule], bool):
            spelt[rule] = json.dumps(values.flag(rule, value))
        elif isinstance(DEFAULTS[rule], int):
            spelt[rule] = str(values.quantity(rule, value))
        else:
            spelt[rule] = values.text(rule, value)
    return spelt


def typed_rules(spelt: Mapping[str, str]) -> dict[str, bool | int | str]:
    return {
        rule: spelt[rule] if isinstance(default, str) else json.loads(spelt[rule])
        for rule, default in DEFAULTS.items()
    }


def spelt_export_options(given: Mapping[str, object]) -> dict[str, str | bytes]:
    """`class` is a keyword of Python, so that option is called `traffic_class`. None asks for the default."""
    spelt: dict[str, str | bytes] = {}
    for option, value in given.items():
        name = "class" if option == "traffic_class" else option
        if isinstance(value, bool):
            spelt[name] = json.dumps(value)
        elif values.is_path(value):
            spelt[name] = values.path(option, value)
        elif value is not None:
            spelt[name] = str(values.quantity(option, value))
    return spelt
