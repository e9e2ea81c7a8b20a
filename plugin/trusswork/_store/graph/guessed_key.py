"""A key that Trusswork chose must never join two nodes, or leave one out.

A node that lacks the key property therefore has its element id as its key. So does each node whose value another
node has too. A single node does not show whether its value is repeated, so the definition lists the repeated
values.

A reader or writer that finds this list out of date gives no answer, and stores the correct list. Storing the list
alters the definition, so a new writer then reads the whole graph.
"""

import logging
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from trusswork._base.errors import IndexStateError, TimeLimitError
from trusswork._base.keys import Key, is_element_id, key_in, key_order, repeated_key
from trusswork._store.catalog import catalog
from trusswork._store.catalog.catalog import ReplacedError, StoredIndex
from trusswork._store.catalog.definition import Definition
from trusswork._store.catalog.journal import JournalEntry
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import Role
from trusswork._store.graph import members

# The values are a parameter of nearly every statement.
MOST_REPEATED = 10_000

_log = logging.getLogger(__name__)


class RekeyError(ReplacedError):
    """The `old` definition does not list the values that are `repeated` now."""

    def __init__(self, old: Definition, repeated: tuple[Key, ...]) -> None:
        super().__init__(
            f"Other values of {old.key!r} are repeated than the index {old.name!r} has on record. The worker "
            "records them, and so does sync."
        )
        self.old, self.new = old, replace(old, repeated=repeated)


def check(stored: StoredIndex, *, fused: bool = False) -> None:
    """Raise a `RekeyError` if the list is out of date, or if a read has just found two nodes `fused` by one key."""
    definition = stored.definition
    if definition.guessed and ((repeated := _repeated(stored)) != definition.repeated or fused):
        if len(repeated) > MOST_REPEATED:
            raise IndexStateError(
                f"{len(repeated):,} values of {definition.key!r} are repeated, such as {repeated[0]!r:.80}. "
                f"A key that Trusswork chose can have {MOST_REPEATED:,} such values. Drop the index "
                f"{definition.name!r} and create it again, so that it gets another key."
            )
        raise RekeyError(definition, repeated)


def _repeated(stored: StoredIndex) -> tuple[Key, ...]:
    """The values that a member has, and that would also name another node with the labels."""
    by_value = StoredIndex(stored.connection, replace(stored.definition, guessed=False, repeated=()))
    by_element_id = StoredIndex(stored.connection, replace(by_value.definition, key=None))
    repeated = set(members.tally(by_value).repeated)
    found = set[Key]()
    for some in members.read(by_value, whole=False):
        found |= repeated.intersection(some.keys)
        # The user may keep element ids in the property.
        odd = {key: own for key, own in zip(some.keys, some.ids, strict=True) if key and is_element_id(key)}
        found |= {key for key, numbers in members.find(by_element_id, odd).items() if numbers != [odd[key]]}
    return tuple(sorted(found, key=key_order))


def record(lease: Lease, error: RekeyError) -> None:
    """Store the new definition, and point the lease at it."""
    connection, new = lease.stored.connection, error.new
    _log.info("%s values of %r are repeated in the graph %r.", f"{len(new.repeated):,}", new.key, new.name)
    # `writing` keeps readers and writers from trusting records that have the old keys.
    fields = new.fields() | {"writing": new.has_records}
    lease.write("journal/add_own", Role.CATALOG, fields=fields, **JournalEntry(everything=True).parameters())
    lease.stored = StoredIndex(connection, new)
    # Commits in flight may be journalled under the old keys. No writer may begin until they have ended.
    while True:
        with suppress(TimeLimitError):
            return catalog.announce(connection)
        lease.update()


def record_if_free(stored: StoredIndex, error: RekeyError) -> bool:
    """Record the repeated values if the lease is free. Otherwise return False, and leave that to the holder."""
    lease = Lease(stored)
    if (entry := lease.take()) is None:
        return False
    with lease:
        if entry.definition == error.old:
            record(lease, error)
    return True


def refuse_repeated(stored: StoredIndex, keys: Iterable[Key]) -> None:
    if repeated := set(stored.definition.repeated).intersection(keys):
        raise repeated_key(min(repeated, key=key_order))


def current(stored: StoredIndex, keys: Sequence[Key]) -> list[Key]:
    """The keys of a stored query as they are now: a node that went by its element id may have a value again."""
    refuse_repeated(stored, keys)
    nodes = list(filter(is_element_id, keys)) if stored.definition.guessed else []
    now = dict(stored.row("graph/keys_of", nodes=nodes)["found"]) if nodes else {}
    return [key if (found := key_in(now.get(key))) is None else found for key in keys]
