"""What a `Graph` needs of the place where it lives: memory, or Neo4j."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Set
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any, TypeVar

from trusswork._base.errors import InvalidArgumentError, UnknownNodeError
from trusswork._base.keys import Key, Pair, as_key, key_in
from trusswork._results.changes import Change, CommunityChange
from trusswork._results.edges import LargeGroup
from trusswork._results.measures import Measures
from trusswork._results.outputs import OutputState
from trusswork._results.result import Result
from trusswork._results.written import Written
from trusswork._searches.request import Request

if TYPE_CHECKING:
    from trusswork._index.index import Index
    from trusswork._index.neighbourhood import Neighbourhood

_Answer = TypeVar("_Answer")


class Backend(ABC):
    """`Graph` checks the arguments, and its docstrings describe these methods."""

    key_property: str | None = "id"  # None: the keys are element ids
    repeated: Collection[Key] | None = None  # of a guessed key, the values that several nodes have

    @abstractmethod
    def run(self, request: Request) -> Result: ...
    @abstractmethod
    def run_first(self, requests: list[Request]) -> list[Result]:
        """For `each`: the results of the first batch of the requests, which differ only in their keys."""

    @abstractmethod
    def partition(self, request: Request) -> Result: ...
    @abstractmethod
    def changes(self, property: str, since: int) -> list[CommunityChange]: ...
    @abstractmethod
    def partition_changes(self, property: str, since: int) -> list[Change]: ...
    @abstractmethod
    def whole_index(self) -> AbstractContextManager["Index"]: ...
    @abstractmethod
    def locally(self, work: Callable[["Neighbourhood"], _Answer]) -> _Answer:
        """Do `work` in this process, on one state of the index."""

    @abstractmethod
    def add_edges(self, edges: dict[Pair, float | None]) -> None: ...
    @abstractmethod
    def remove_edges(self, pairs: list[Pair]) -> None: ...
    @abstractmethod
    def remove_nodes(self, keys: list[Key]) -> None: ...
    @abstractmethod
    def set_attributes(self, key: Key, values: tuple[str, ...]) -> None: ...
    @abstractmethod
    def write(
        self,
        result: Result | Measures,
        property: str | None,
        label: str | None,
        live: bool,
        overwrite: bool | None,
        options: Mapping[str, Any],
    ) -> Written: ...
    @abstractmethod
    def write_partition(
        self, request: Request, property: str, live: bool, overwrite: bool, options: Mapping[str, Any]
    ) -> tuple[Result, Written]:
        """Find the communities, starting from what the property holds, and write them. See `ID_OPTIONS`."""

    @abstractmethod
    def sync(self, time_limit: float) -> None: ...
    @abstractmethod
    def verify(self, time_limit: float) -> list[str]: ...
    @abstractmethod
    def rebuild(self, engine: str, master: str | None) -> None: ...

    def reasons(self, pairs: list[Pair]) -> list[tuple[list[Any], dict[str, float]]]:
        """For each of these edges, the groups that tie its ends, and the value of each named tie."""
        return [([], {}) for _ in pairs]

    def alter(self, changes: dict[str, Any], overwrite: bool) -> list[str]:
        raise InvalidArgumentError(
            "A graph in memory cannot be altered. Read it again with the other options."
        )

    def large_groups(self) -> list[LargeGroup]:
        return []

    def outputs(self) -> list[OutputState]:
        return []

    def captions(self, keys: list[Key]) -> dict[Key, str]:
        """The captions of these nodes. A node with no caption is left out."""
        return {}

    def captioned(self, text: str, most: int) -> list[Key]:
        """The nodes whose caption is this text."""
        return []

    def key_of(self, node: Any) -> Key:
        if not _is_database_node(node):
            return as_key(node)
        if self.key_property is None or (
            self.repeated is not None and key_in(node.get(self.key_property)) in (None, *self.repeated)
        ):
            if not hasattr(node, "element_id"):
                raise InvalidArgumentError("This node goes by its element id, and py2neo's nodes have none.")
            return str(node.element_id)
        if node.get(self.key_property) is None:
            raise InvalidArgumentError(
                f"This node has no {self.key_property!r}, the graph's key: {node!r:.200}"
            )
        return as_key(node[self.key_property])

    def keys_of(self, nodes: Any) -> list[Key]:
        return [self.key_of(node) for node in (nodes if is_many(nodes) else [nodes])]

    def with_keys_of(self, nodes: Any, ask: Callable[[list[Key]], _Answer]) -> _Answer:
        """Call `ask` with the nodes' keys. If a key is unknown because it has changed, retry with the new keys."""
        nodes = list(nodes) if is_many(nodes) else [nodes]
        while True:
            keys = self.keys_of(nodes)
            try:
                return ask(keys)
            except UnknownNodeError:
                self.refresh_keys()
                if self.keys_of(nodes) == keys:
                    raise

    def refresh_keys(self) -> None:  # noqa: B027
        """Learn which values of a guessed key are repeated now."""


def _is_database_node(value: Any) -> bool:
    return isinstance(value, Mapping) and hasattr(value, "labels")


def is_many(value: Any) -> bool:
    # A networkx view of nodes or edges is a mapping too.
    return isinstance(value, Set) or (
        isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)
    )
