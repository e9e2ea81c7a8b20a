"""Turning a log into the rows of the feed. No I/O."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping

from trusswork._base.keys import Key, key_order
from trusswork._results.changes import CommunityChange
from trusswork._store.ids.rows import NO_ID, Entry, Path, State, commonest

# For each community: some keys, and the level at which each key is or was in that community.
_Levels = defaultdict[int, dict[Key, int]]


def net(entries: Iterable[Entry]) -> list[CommunityChange]:
    """The effect of these consecutive entries as a whole: a row for each community that any of them changed."""
    first: dict[Key, Path] = {}
    last: dict[Key, Path] = {}
    states: dict[int, State] = {}
    ever_left, joined, left = _Levels(dict), _Levels(dict), _Levels(dict)
    for entry in entries:
        states |= {state.id: state for state in entry.states}
        for key, before, after in entry.moves:
            first.setdefault(key, before)
            last[key] = after
            _add_missing(ever_left, key, before, after)
    for key in sorted(first, key=key_order):
        _add_missing(joined, key, last[key], first[key])
        _add_missing(left, key, first[key], last[key])

    def row(state: State) -> CommunityChange:
        came, went, merged_into, split_from = joined[state.id], left[state.id], None, None
        if state.size == 0:  # one that came and went among these entries has no net leavers
            merged_into = commonest((last[key], at) for key, at in (went or ever_left[state.id]).items())
        elif state.size == len(came) and not went:
            split_from = commonest((first[key], at) for key, at in came.items())
        return _row(state, merged_into)._replace(joined=list(came), left=list(went), split_from=split_from)

    return [row(state) for state in _in_order(states.values())]


def listed(states: Mapping[int, State], since: int) -> list[CommunityChange]:
    """The communities that changed after a version, without their members."""
    changed = _in_order(state for state in states.values() if state.version > since)
    heirs: dict[int, int | None] = {}
    for state in reversed(changed):  # latest first, so that a long chain of mergers is followed once
        target = state.merged_into
        heirs[state.id] = (
            heirs[target] if target in heirs and not states[target].size else heir(state, states.get)
        )
    return [_row(state, heirs[state.id]) for state in changed]


def heir(state: State, state_of: Callable[[int], State | None]) -> int | None:
    """The living community that took over one that has gone, perhaps by way of others."""
    while (target := state_of(state.merged_into)) and target.size == 0:
        state = target
    return target.id if target else None


def _add_missing(levels: _Levels, key: Key, path: Path, other: Path) -> None:
    """Note the key under each community that is in `path` and not in `other`."""
    for level, community in enumerate(path):
        if community not in other:
            levels[community][key] = level


def _in_order(states: Iterable[State]) -> list[State]:
    return sorted(states, key=lambda state: (state.version, state.id))


def _row(state: State, merged_into: int | None) -> CommunityChange:
    parent = None if state.parent == NO_ID else state.parent
    return CommunityChange(
        state.id, state.size, state.version, None, None, merged_into, None, state.level, parent
    )
