"""The options that say which schedules a problem allows."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Union

from . import _core, _values as values
from ._errors import Error
from ._jobs import finish

Rule = Union[bool, int, str]

DEFAULTS: Mapping[str, Rule] = {
    "strict": False,
    "within_period": False,
    "tick": 1,
    "guard": 0,
    "overhead": 0,
    "ethernet": False,
    "cycles": 1,
    "routing": "search",
}


class Rules:
    """Checked rules. The library takes some as it makes a problem, and the others afterwards."""

    def __init__(self, given: Mapping[str, Rule]) -> None:
        for rule in given:
            if rule not in DEFAULTS:
                raise Error(f"unknown rule {rule!r}; the rules are {', '.join(DEFAULTS)}")
        rules = {**DEFAULTS, **given}
        self.constraints = (
            values.flag("strict", rules["strict"]),
            values.flag("within_period", rules["within_period"]),
            values.whole("the tick", rules["tick"]),
            values.whole("the guard", rules["guard"]),
            values.whole("the overhead", rules["overhead"]),
        )
        self.ethernet = values.flag("ethernet", rules["ethernet"])
        self.cycles = values.whole("cycles", rules["cycles"])
        self.routing = values.text("routing", rules["routing"])
        if self.routing not in ("search", "shortest"):
            raise values.refusal("routing", "'search' or 'shortest'", self.routing)

    def complete(self, problem: _core.Problem) -> _core.Problem:
        """A problem that was made with `constraints`, under the other rules too."""
        if self.ethernet:
            problem = finish(problem.with_ethernet())
        if self.cycles != 1:
            problem = finish(problem.with_cycles(self.cycles))
        if self.routing == "shortest":
            problem = finish(problem.with_shortest_routes())
        return problem
