"""How the package reports bad and doubtful input."""

import inspect
import warnings
from collections.abc import Iterable


class Error(ValueError):
    """Bad input, a stated limit exceeded, an unwritable file, or a method that does not cover the problem."""

    __module__ = "nowait"


class InputWarning(UserWarning):
    """Something in the input was passed over, or is allowed but likely a mistake."""

    __module__ = "nowait"


def warn(messages: Iterable[str]) -> None:
    """Issues each message as a warning about the nearest line that is outside this package."""
    level = 1
    frame = inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    for message in messages:
        warnings.warn(message, InputWarning, stacklevel=level)
