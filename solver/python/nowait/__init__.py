"""No-wait scheduling for Time-Sensitive Networks: find a schedule, prove that there is none, or verify one.

>>> import nowait
>>> problem = nowait.Problem.from_streams([("brake", 1, 4, 8), ("doors", 2, 4, 4)])
>>> solution = problem.solve(time_limit=5)
>>> solution.verdict
'feasible'
>>> problem.verify(solution)
[]

Start from `Problem`, and try a scheduler of your own with `compare`. Long calls release the
interpreter lock and stop on Ctrl-C.
"""

from . import _core
from ._compare import compare
from ._errors import Error, InputWarning
from ._problem import Problem, Schedule
from ._records import ChainStream, Hop, Inspection, Link, Profile, Stream
from ._solution import Solution

__all__ = [
    "ChainStream", "Error", "Hop", "InputWarning", "Inspection", "Link", "Problem", "Profile", "Schedule",
    "Solution", "Stream", "compare", "methods",
]
__version__: str = _core.version


def methods() -> list[str]:
    """The names that `Problem.solve` takes as its method."""
    return _core.methods()
