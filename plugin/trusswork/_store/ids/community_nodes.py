"""A node for each live community, with links from its members and to its parent.

The nodes follow the ledger, in statements of their own, so a lock on one of them does not hold up the property or
the feed. The user may add to these nodes: only five properties and two types of relationship are ever written.
"""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import Any

import neo4j

from trusswork._base.keys import Key, as_key
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import batches
from trusswork._store.graph import members
from trusswork._store.ids.definitions import PARENT_LINK, LiveIds, marker
from trusswork._store.ids.ledger import ID, SIZE, Ledger
from trusswork._store.ids.netting import heir
from trusswork._store.ids.rows import NO_ID, State, as_paths
from trusswork._store.scanning import Scan

# A batch holds its locks until it commits, so it is short.
_BATCH = 1000


class Survey:
    """All community nodes and links as Neo4j has them, and where they differ from a ledger."""

    def __init__(self, stored: StoredIndex, live: LiveIds, ledger: Ledger) -> None:
        self.numbers: dict[int, int] = {}  # by community, Neo4j's number for its node
        self.strays: set[int] = set()  # nodes that stand for no community, and do not say so yet
        self.wrong: set[int] = set()  # communities whose node is missing or wrong
        self.unlinked = defaultdict[Key, list[int]](list)  # members whose links are wrong, with their numbers
        self._stored, self._names, self._ledger = stored, _names(stored, live), ledger
        self._compare_nodes()
        self._compare_links()

    def _compare_nodes(self) -> None:
        scan, own = Scan.of(self._stored.connection, (self._names["marker"],)), _own_labels(self._names)
        found = [row for rows in self._read("communities/read", scan, labels=own) for row in rows]
        states = self._ledger.states({row[1] for row in found if type(row[1]) is int})
        held = {}
        # If a community has two nodes, prefer the one that has a label or a property of the user's.
        for number, community, values, parents, _ in sorted(found, key=lambda row: (row[4], row[0])):
            if type(community) is int and community in states and community not in held:
                self.numbers[community], held[community] = number, (values, parents)
            elif values[0] != 0 or parents:
                self.strays.add(number)
        for community, state in states.items():
            wanted = _properties(state, self._ledger)
            values = [wanted[name] for name in ("size", "level", "version", "mergedInto")]
            parents = [] if state.parent == NO_ID else [self.numbers.get(state.parent)]
            if held[community] != ([*values, True], parents):
                self.wrong.add(community)
        table = self._ledger.all_states()
        self.wrong |= set(table[table[:, SIZE] > 0, ID].tolist()).difference(held)

    def _compare_links(self) -> None:
        for rows in self._read("communities/links", members.scan(self._stored)):
            keys = [as_key(row[0]) for row in rows]
            for key, path, (_, number, links) in zip(
                keys, as_paths(self._ledger.paths(keys)), rows, strict=True
            ):
                if links != [self.numbers.get(community) for community in path[-1:]]:
                    self.unlinked[key].append(number)

    def _read(self, path: str, scan: Scan, **parameters: Any) -> Iterator[list[Any]]:
        text, connection = self._stored.text(path, **self._names), self._stored.connection
        return (connection.rows(text, ids=list(ids), **parameters)[0]["found"] for ids in scan.batches())


class CommunityNodes:
    """Call `look_at` to say what may have changed, and then `write`. After an exception, make a new instance."""

    def __init__(self, lease: Lease, live: LiveIds, ledger: Ledger) -> None:
        """It begins by looking everywhere."""
        survey = Survey(lease.stored, live, ledger)
        self._lease, self._names = lease, _names(lease.stored, live)
        self._numbers, self._strays = survey.numbers, survey.strays
        self._communities, self._members = survey.wrong, dict(survey.unlinked)
        self._heirs: dict[int, int] = {}  # of the communities that have gone and still have a node
        self._note_heirs(ledger.states(self._numbers).values(), ledger)

    def look_at(self, communities: Iterable[int], located: Mapping[Key, list[int]]) -> None:
        self._communities.update(communities)
        self._members |= located

    def write(self, ledger: Ledger, departed: set[str]) -> set[Hashable]:
        """Returns the nodes that were skipped because they are locked.

        The `departed` nodes lose their links, and are then removed from that set.
        """
        states = ledger.states(self._communities)
        states |= ledger.states(
            [old for old, new in self._heirs.items() if new in states and not states[new].size]
        )
        living = [state for state in states.values() if state.size]
        locked = self._keep(living, ledger) | self._link_parents(living)
        self._link_members(ledger)
        departed &= self._skipped("communities/unlink_departed", [(node, None, None) for node in departed])
        gone = [state for state in states.values() if not state.size]
        self._communities = locked | self._retire(gone, ledger, list(departed))
        communities = [("community", each) for each in self._communities | self._strays]
        return {*communities, *self._members, *departed}

    def _keep(self, living: list[State], ledger: Ledger) -> set[int]:
        known = {self._numbers[state.id]: state for state in living if state.id in self._numbers}
        new = [_properties(state, ledger) for state in living if state.id not in self._numbers]
        for batch in batches(new, _BATCH):
            self._numbers.update(self._write("communities/create", nodes=batch)["created"])
        rows = [(number, _properties(state, ledger)) for number, state in known.items()]
        return {known[number].id for number in self._skipped("communities/update", rows)}

    def _link_parents(self, living: list[State]) -> set[int]:
        rows = [(state.id, self._numbers[state.id], self._numbers.get(state.parent)) for state in living]
        return self._skipped("communities/link_parents", rows, link=PARENT_LINK)

    def _link_members(self, ledger: Ledger) -> None:
        paths = as_paths(ledger.paths(list(self._members)))
        rows = [
            (key, number, self._numbers.get(path[-1]) if path else None)
            for (key, numbers), path in zip(self._members.items(), paths, strict=True)
            for number in numbers
        ]
        self._members = {key: self._members[key] for key in self._skipped("communities/link_members", rows)}

    def _retire(self, gone: list[State], ledger: Ledger, departed: list[str]) -> set[int]:
        known = {self._numbers[state.id]: state for state in gone if state.id in self._numbers}
        rows = [(number, _properties(state, ledger)) for number, state in known.items()]
        rows += [(number, {"size": 0}) for number in self._strays]
        own, skipped = _own_labels(self._names), set[int]()
        for batch in batches(rows, _BATCH):
            done = self._write("communities/retire", rows=batch, labels=own, departed=departed)
            skipped.update(done["skipped"])
            for number in known.keys() & done["deleted"]:
                del self._numbers[known[number].id]
        self._strays &= skipped
        self._note_heirs(known.values(), ledger)
        return {known[number].id for number in skipped & known.keys()}

    def _note_heirs(self, states: Iterable[State], ledger: Ledger) -> None:
        for state in states:
            self._heirs.pop(state.id, None)
            if state.id in self._numbers and (target := _heir(state, ledger)) is not None:
                self._heirs[state.id] = target

    def _skipped(self, path: str, rows: Sequence[Any], **names: str) -> set[Any]:
        return {
            each for some in batches(rows, _BATCH) for each in self._write(path, names, rows=some)["skipped"]
        }

    def _write(
        self, path: str, names: Mapping[str, str] = MappingProxyType({}), **parameters: Any
    ) -> neo4j.Record:
        return self._lease.write_text(
            self._lease.stored.shared_text(path, **{**self._names, **names}), **parameters
        )


def _names(stored: StoredIndex, live: LiveIds) -> dict[str, str]:
    """What fills the places of the statements."""
    assert live.community_label is not None
    own = marker(stored, live.property)
    return {"community": live.community_label, "marker": own, "link": live.community_relationship}


def _own_labels(names: Mapping[str, str]) -> Collection[str]:
    return [names["community"], names["marker"]]


def _heir(state: State, ledger: Ledger) -> int | None:
    return None if state.merged_into == NO_ID else heir(state, lambda each: ledger.states([each]).get(each))


def _properties(state: State, ledger: Ledger) -> dict[str, int | None]:
    values = {"id": state.id, "size": state.size, "level": state.level, "version": state.version}
    return {**values, "mergedInto": _heir(state, ledger)}
