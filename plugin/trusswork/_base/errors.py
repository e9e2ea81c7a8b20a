"""Every error that Trusswork raises on purpose."""

import difflib
from collections.abc import Iterable


class TrussworkError(Exception):
    """The base of all errors below."""


class InvalidArgumentError(TrussworkError, ValueError):
    """An option, name, key or file that cannot be used, or a request past a stated limit."""


class UnknownNodeError(TrussworkError, LookupError):
    """A key that names no node of the graph."""


class UnknownGraphError(TrussworkError, LookupError):
    """A name that names no index of the database."""


class IndexStateError(TrussworkError):
    """An index that cannot be used as it is: unfinished, damaged, taken, or of a newer format."""


class TimeLimitError(TrussworkError, TimeoutError):
    """A search or a wait that ran past its time limit."""


class UnavailableError(TrussworkError):
    """Neo4j, the worker, or a program that they need is not there."""


def did_you_mean(wrong: object, valid: Iterable[object]) -> str:
    """A sentence, with a space before it, that names the nearest valid value; empty if there are none."""
    by_text = {str(value).casefold(): value for value in valid}
    nearest = difflib.get_close_matches(str(wrong).casefold(), by_text, n=1, cutoff=0)
    return f" Did you mean {by_text[nearest[0]]!r}?" if nearest else ""


def error_named(name: str) -> type[TrussworkError]:
    """The class behind a name that came over the wire."""
    return {kind.__name__: kind for kind in TrussworkError.__subclasses__()}.get(name, TrussworkError)


def public_name(error: TrussworkError) -> str:
    """The name under which an error goes over the wire: that of its nearest public class."""
    return next(kind.__name__ for kind in type(error).__mro__ if kind.__module__ == __name__)
