"""The outputs that users ask for with `live`. Each has a `_TrussLive` node, which says what it keeps."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from trusswork._base.errors import InvalidArgumentError
from trusswork._partitions.description import KINDS, MEASURES
from trusswork._store.catalog.journal import DEFINITIONS
from trusswork._store.catalog.lease import Lease
from trusswork._store.following.change import Change
from trusswork._store.ids import log
from trusswork._store.outputs.communities import CommunitiesOutput
from trusswork._store.outputs.marking import MarkingOutput
from trusswork._store.outputs.marks import Marks
from trusswork._store.outputs.measures import MeasureOutput
from trusswork._store.outputs.search import SearchOutput
from trusswork._store.writing import labels
from trusswork._store.writing.labels import Definition

# By the `search` of a definition's request. Any other is a search from some nodes.
_KINDS: dict[str, Callable[[Lease, Definition, Marks], MarkingOutput]] = {
    **dict.fromkeys(KINDS, CommunitiesOutput),
    MEASURES.name: MeasureOutput,
}


class Turnover(NamedTuple):
    ended: set[str]  # their ids
    begun: list[MarkingOutput]


class LiveOutputs:
    def __init__(self, lease: Lease) -> None:
        self._lease = lease
        self._marks = Marks(lease.stored)
        self._outputs: dict[str, MarkingOutput] | None = None

    def after(self, changes: list[Change]) -> Turnover | None:
        """Read the definitions, if these changes may have touched them."""
        first = self._outputs is None
        if not any(first or change.everything or DEFINITIONS in change.entry.marked for change in changes):
            return None
        before = self._outputs or {}
        now = {str(each.get("id")): each for each in labels.live_definitions(self._lease.stored)}
        ended = {
            id
            for id, output in before.items()
            if id not in now or now[id].get("request") != output.definition.get("request")
        }
        begun = [self._output(now[id]) for id in now if id not in before or id in ended]
        outputs = {id: before[id] for id in before.keys() - ended} | {output.id: output for output in begun}
        if first or any(isinstance(before[id], CommunitiesOutput) for id in ended):
            kept = [output.name for output in outputs.values() if isinstance(output, CommunitiesOutput)]
            log.delete_others(self._lease, kept)
        for id in ended:
            self._marks.forget(before[id].target)
        self._outputs = outputs
        return Turnover(ended, begun)

    def _output(self, definition: Definition) -> MarkingOutput:
        # A definition that cannot be parsed becomes a `SearchOutput`, whose write then reports what is wrong.
        with suppress(ValueError, KeyError, TypeError, InvalidArgumentError):
            return _KINDS[labels.search_of(definition)](self._lease, definition, self._marks)
        return SearchOutput(self._lease, definition, self._marks)
