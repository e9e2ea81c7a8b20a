"""Community search for graphs that live in Neo4j. What `__all__` names is public; all else is private."""

import importlib
from typing import TYPE_CHECKING, Any

from trusswork._base.errors import (
    IndexStateError,
    InvalidArgumentError,
    TimeLimitError,
    TrussworkError,
    UnavailableError,
    UnknownGraphError,
    UnknownNodeError,
)

if TYPE_CHECKING:
    from trusswork._api.database import Database, connect
    from trusswork._api.graph import Graph
    from trusswork._evaluation import Evaluation, evaluate
    from trusswork._results.community import Community
    from trusswork._results.result import Result

__all__ = [
    "Community",
    "Database",
    "Evaluation",
    "Graph",
    "IndexStateError",
    "InvalidArgumentError",
    "Result",
    "TimeLimitError",
    "TrussworkError",
    "UnavailableError",
    "UnknownGraphError",
    "UnknownNodeError",
    "connect",
    "evaluate",
]

# Imported on first use, so that the command line starts without NumPy and the Neo4j driver.
_MODULES = {
    "Community": "_results.community",
    "Database": "_api.database",
    "Evaluation": "_evaluation",
    "Graph": "_api.graph",
    "Result": "_results.result",
    "connect": "_api.database",
    "evaluate": "_evaluation",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'trusswork' has no attribute {name!r}")
    return getattr(importlib.import_module(f"trusswork.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
