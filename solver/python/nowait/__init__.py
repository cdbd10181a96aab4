"""No-wait scheduling for Time-Sensitive Networks: find a schedule, prove that there is none, or verify one.

>>> import nowait
>>> problem = nowait.Problem.from_streams([("brake", 1, 4, 8), ("doors", 2, 4, 4)])
>>> solution = problem.solve(time_limit=5)
>>> solution.verdict
'feasible'
>>> problem.verify(solution)
[]

Start from `Problem`. Long calls release the interpreter lock and stop on Ctrl-C.
"""

from . import _core
from ._errors import Error, InputWarning
from ._problem import Problem, Schedule, Solution
from ._records import ChainStream, Hop, Link, Profile, Stream

__all__ = [
    "ChainStream", "Error", "Hop", "InputWarning", "Link", "Problem", "Profile", "Schedule", "Solution",
    "Stream", "methods",
]
__version__: str = _core.version


def methods() -> list[str]:
    """The names that `Problem.solve` takes as its method."""
    return _core.methods()
