"""Why a member has no edge, where the cause is one that no filter asked for."""

from dataclasses import replace

from trusswork._results.result import Result
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.graph import advice, left_out

_MOST_EXPLAINED = 3


def explain(stored: StoredIndex, result: Result) -> Result:
    """Add to a result's reason the large groups and unusable weights of its query nodes that have no edge.

    It gives only counts, so the caller learns nothing of what those groups and relationships hold.
    """
    definition, sentences = stored.definition, []
    for key, numbers in result._alone[:_MOST_EXPLAINED] if left_out.LeftOut.is_possible(definition) else ():
        if causes := advice.on_left_out(definition, left_out.around(stored, numbers)):
            sentences += [f"Node {key!r:.80} has no edge. Around it:", *causes]
    if sentences:
        result._answer = replace(result._answer, reason=" ".join(filter(None, (result.reason, *sentences))))
    return result
