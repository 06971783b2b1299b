"""The errors that a user sees as one message, with no traceback."""

import difflib
import errno
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from epirepro.reasons import Reason

#: The way to a value in a paper file, such as ``("scenarios", "baseline", "dt")``.
Place = tuple[str | int, ...]


class InputError(Exception):
    """Something that the user can mend. The command line exits with status 2."""

    def __init__(self, message: str, place: Place | None = None) -> None:
        super().__init__(message)
        self.place = place


class SimulationError(InputError):
    """A path or an ODE solution left the range of floating-point numbers."""

    reason = Reason.SOLVER


class UndefinedError(InputError):
    """A derived quantity, such as R0 or an equilibrium, does not exist for these values."""

    def __init__(self, message: str, place: Place | None = None, reason: Reason = Reason.UNDEFINED) -> None:
        super().__init__(message, place)
        self.reason = reason


@contextmanager
def at(*place: str | int) -> Iterator[None]:
    """Give this place to any error inside that has none yet."""
    try:
        yield
    except InputError as error:
        if error.place is None:
            error.place = place
        raise


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of an error message: the closest known word, or else the choices."""
    choices = list(dict.fromkeys(known))
    close = [choice for choice in choices if choice.lower() == word.lower()]
    close = close or difflib.get_close_matches(word, choices, n=1)
    if close:
        return f"; did you mean '{close[0]}'?"
    if not choices:
        return ""
    return f"; choose from {', '.join(choices[:20])}" + (", ..." if len(choices) > 20 else "")


def describe_os_error(error: OSError) -> str:
    """One line for a failure to read or write, with what to do about it."""
    remedy = "; free some space and run again" if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG) else ""
    return f"{error.filename or 'a file'}: {error.strerror or error}{remedy}"
