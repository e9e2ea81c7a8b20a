"""What a live property holds according to its log: each member's ids, and each community's state. No I/O."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence

import numpy as np

from trusswork._base.arrays import Longs
from trusswork._base.keys import Key, Keys, sorted_positions
from trusswork._store.ids.rows import (
    NO_ID,
    Entry,
    Move,
    Path,
    State,
    as_paths,
    as_rows,
    commonest,
    unequal,
    widened,
)

# So many of the communities that have gone are remembered.
MOST_GONE = 100_000

ID, SIZE, VERSION, LEVEL, PARENT, MERGED_INTO = range(len(State._fields))


class Table:
    """Rows of integers by key, in far less memory than a dictionary takes. An unknown key has a row of NO_ID."""

    def __init__(self, keys: Sequence[Key], rows: Longs) -> None:
        """The keys must be distinct."""
        order = sorted_positions(keys)
        self._keys = Keys([keys[at] for at in order], in_order=True)
        self._rows = rows[order]

    def get(self, keys: Sequence[Key]) -> Longs:
        places = self._keys.known(keys)
        rows = np.full((len(keys), self._rows.shape[1]), NO_ID, np.int64)
        rows[places >= 0] = self._rows[places[places >= 0]]
        return rows

    def put(self, keys: Sequence[Key], rows: Longs) -> None:
        places, self._rows = self._keys.add(keys), widened(self._rows, rows.shape[1])
        if (missing := len(self._keys) - len(self._rows)) > 0:
            room = missing + len(self._rows) // 8
            self._rows = np.pad(self._rows, ((0, room), (0, 0)), constant_values=NO_ID)
        self._rows[places] = widened(rows, self._rows.shape[1])

    def items(self) -> tuple[list[Key], Longs]:
        """All rows that do not begin with NO_ID, and their keys."""
        places = np.flatnonzero(self._rows[:, 0] != NO_ID).astype(np.int32)
        return self._keys.of(places), self._rows[places]


class Ledger:
    """`entry` works out what a write would change, and `apply` takes that in once it has been committed."""

    def __init__(
        self, keys: Sequence[Key], paths: Longs, states: Longs, version: int, forgotten: int
    ) -> None:
        self.version = version
        self.forgotten = forgotten  # a community that went at this version or before may have no state
        self._members = Table(keys, paths)
        self._states = Table(states[:, ID].tolist(), states)

    @classmethod
    def counted(cls, keys: Sequence[Key], paths: Longs, version: int) -> "Ledger":
        """The ledger at the beginning of a log, at which every community is new."""
        member, level = np.nonzero(paths != NO_ID)
        ids, first, sizes = np.unique(paths[member, level], return_index=True, return_counts=True)
        states = np.full((len(ids), len(State._fields)), NO_ID, np.int64)
        states[:, ID], states[:, SIZE], states[:, VERSION], states[:, LEVEL] = (
            ids,
            sizes,
            version,
            level[first],
        )
        states[:, PARENT] = _parents(paths)[member[first], level[first]]
        return cls(keys, paths, states, version, version)

    def inherit_history(self, earlier: Longs, forgotten: int) -> None:
        """After `counted`: take over the states of an earlier log.

        A community whose size differs is marked as changed.
        """
        now = self._states.get(earlier[:, ID].tolist())
        states, sizes = earlier.copy(), np.maximum(now[:, SIZE], 0)
        states[sizes != earlier[:, SIZE], VERSION] = self.version
        states[:, SIZE] = sizes
        self._states.put(states[:, ID].tolist(), states)
        self.forgotten = forgotten

    def members(self) -> tuple[list[Key], Longs]:
        """All keys that have an id, and a row of ids for each."""
        return self._members.items()

    def paths(self, keys: Sequence[Key]) -> Longs:
        return self._members.get(keys)

    def all_states(self) -> Longs:
        return self._states.items()[1]

    def states(self, ids: Collection[int]) -> dict[int, State]:
        """The states of these communities, where the ledger knows them. Communities that have gone are included."""
        rows = self._states.get(list(ids)).tolist()
        return {row[ID]: State._make(row) for row in rows if row[ID] != NO_ID}

    def has_gone(self, paths: Sequence[Path]) -> bool:
        """Whether one of these ids is that of a community that has gone."""
        return any(state.size == 0 for state in self.states(set[int]().union(*paths)).values())

    def differing(self, keys: Sequence[Key], wanted: Longs) -> set[Key]:
        """The keys that must be written so that `keys` have the `wanted` ids, and no other key has any."""
        wrong = np.zeros(len(keys), np.bool_)
        wrong[unequal(self.paths(keys), wanted)] = True
        member, level = np.nonzero(wanted != NO_ID)
        states = self._states.get(wanted[member, level].tolist())
        wrong[
            member[(states[:, LEVEL] != level) | (states[:, PARENT] != _parents(wanted)[member, level])]
        ] = True
        return {keys[at] for at in np.flatnonzero(wrong).tolist()} | set(self.members()[0]).difference(keys)

    def entry(self, wanted: dict[Key, Path], edited: Collection[int] = ()) -> Entry | None:
        """The entry for giving these keys these ids, or None if that changes nothing.

        The `edited` communities count as changed even if their members stay the same.
        """
        version, held = self.version + 1, as_paths(self.paths(list(wanted)))
        moves = [
            Move(key, old, new) for (key, new), old in zip(wanted.items(), held, strict=True) if old != new
        ]
        growth, leavers = Counter[int](), defaultdict[int, list[tuple[Path, int]]](list)
        for _, before, after in moves:
            growth.update(set(after).difference(before))
            for level, community in enumerate(before):
                if community not in after:
                    leavers[community].append((after, level))
        places = {
            community: (level, path[level - 1] if level else NO_ID)
            for path in dict.fromkeys(wanted.values())
            for level, community in enumerate(path)
        }
        known, states = self.states({*places, *leavers, *edited}), []
        for community in sorted({*places, *known}):
            old = known.get(community) or State(community, 0, 0, 0, NO_ID, NO_ID)
            level, parent = places.get(community, (old.level, old.parent))
            if size := old.size + growth[community] - len(leavers.get(community, ())):
                moved = community in growth or community in leavers
                if moved or community in edited or (level, parent) != (old.level, old.parent):
                    states.append(State(community, size, version, level, parent, NO_ID))
            elif old.size:
                heir = commonest(leavers[community])
                states.append(State(community, 0, version, level, NO_ID, NO_ID if heir is None else heir))
        return Entry(version, moves, states) if moves or states else None

    def apply(self, entry: Entry) -> None:
        self.version = entry.version
        self._members.put([move.key for move in entry.moves], as_rows([move.after for move in entry.moves]))
        states = np.array(entry.states, np.int64).reshape(-1, len(State._fields))
        self._states.put(states[:, ID].tolist(), states)

    def compact(self) -> None:
        """Free the rows of former members, and forget all but the latest of the communities that have gone."""
        states = self.all_states()
        gone = np.flatnonzero(states[:, SIZE] == 0)
        oldest = gone[np.argsort(-states[gone, VERSION], kind="stable")[MOST_GONE:]]
        self.forgotten = int(states[oldest, VERSION].max(initial=self.forgotten))
        states = np.delete(states, oldest, axis=0)
        self._members, self._states = Table(*self.members()), Table(states[:, ID].tolist(), states)


def _parents(paths: Longs) -> Longs:
    """For each id in `paths`, the one before it."""
    return np.pad(paths[:, :-1], ((0, 0), (1, 0)), constant_values=NO_ID)
