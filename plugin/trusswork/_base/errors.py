"""Every error that Trusswork raises on purpose."""

import difflib
from collections.abc import Iterable

# The share of two words that must agree. One wrong letter in three still passes.
_LEAST_LIKENESS = 0.65
_LONGEST_WORD = 200
_MOST_LISTED = 30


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


def nearest(wrong: object, valid: Iterable[object]) -> object | None:
    """The valid value of which `wrong` could be a misspelling, if there is one."""
    by_text = {str(value).casefold(): value for value in valid}
    found = difflib.get_close_matches(
        str(wrong).casefold()[:_LONGEST_WORD], by_text, n=1, cutoff=_LEAST_LIKENESS
    )
    return by_text[found[0]] if found else None


def did_you_mean(wrong: object, valid: Iterable[object]) -> str:
    """A sentence, with a space before it, that names the value that was meant, or else the valid ones."""
    values = list(valid)
    if (meant := nearest(wrong, values)) is not None:
        return f" Did you mean {meant!r}?"
    listed = ", ".join(f"{value!r:.80}" for value in values[:_MOST_LISTED])
    return f" Choose from {listed}{', and others' * (len(values) > _MOST_LISTED)}." if values else ""


def error_named(name: str) -> type[TrussworkError]:
    """The class behind a name that came over the wire."""
    return {kind.__name__: kind for kind in TrussworkError.__subclasses__()}.get(name, TrussworkError)


def public_name(error: TrussworkError) -> str:
    """The name under which an error goes over the wire: that of its nearest public class."""
    return next(kind.__name__ for kind in type(error).__mro__ if kind.__module__ == __name__)
