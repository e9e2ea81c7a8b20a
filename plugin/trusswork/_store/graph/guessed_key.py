"""A key that Trusswork chose must never join two nodes, or leave one out.

A node that lacks the key property therefore has its element id as its key. So does each node whose value another
node has too. A single node does not show whether its value is repeated, so the definition lists the repeated
values.

A reader or writer that finds this list out of date gives no answer, and stores the correct list. Storing the list
alters the definition, so a new writer then reads the whole graph.
"""

import logging
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace

from trusswork._base.errors import IndexStateError
from trusswork._base.keys import Key, is_element_id, key_in, key_order, repeated_key
from trusswork._store.catalog import journal
from trusswork._store.catalog.catalog import CatalogEntry, ReplacedError, StoredIndex
from trusswork._store.catalog.definition import Definition
from trusswork._store.catalog.journal import JournalEntry
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import Role, batches
from trusswork._store.graph import members
from trusswork._store.scanning import BATCH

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
    connection, definition = stored.connection, stored.definition
    by_value = StoredIndex(connection, replace(definition, guessed=False, repeated=()))
    shared, found, element_ids = set(members.tally(by_value).repeated), set[Key](), set[Key]()
    for some in members.read(by_value, whole=False):
        found |= shared.intersection(some.keys)
        element_ids.update(key for key in some.keys if key and is_element_id(key))
    # A value may also be the element id that another node goes by. Its own node then goes by its element id too.
    while True:
        repeated = tuple(sorted(found, key=key_order))
        located = members.find(
            StoredIndex(connection, replace(definition, repeated=repeated)), element_ids - found
        )
        if not (more := {key for key, numbers in located.items() if len(numbers) > 1}):
            return repeated
        found |= more


def names_old_keys(
    stored: StoredIndex, named: set[Key], known: Callable[[Key], bool], pending: set[Key]
) -> bool:
    """Whether a journal entry with these keys must be met by reading the whole graph.

    The bridge journals a repeated value when the value may have stopped being repeated. A commit that was under way
    when the list changed is journalled by the old list, so it may name a repeated value, or a former element id.
    The keys in `pending` are looked at in any case.
    """
    if not named.isdisjoint(stored.definition.repeated):
        return True
    unknown = [key for key in named if is_element_id(key) and not known(key)]
    return any(
        now != key and now not in pending for key, now in zip(unknown, current(stored, unknown), strict=True)
    )


def record(lease: Lease, error: RekeyError) -> None:
    """Store the new definition, and point the lease at it."""
    new = error.new
    _log.info("%s values of %r are repeated in the graph %r.", f"{len(new.repeated):,}", new.key, new.name)
    # `writing` keeps readers and writers from trusting records that have the old keys.
    fields = new.fields() | {"writing": new.has_records}
    lease.write("journal/add_own", Role.CATALOG, fields=fields, **JournalEntry(everything=True).parameters())
    lease.stored = StoredIndex(lease.stored.connection, new)


def record_if_free(stored: StoredIndex, error: RekeyError) -> bool:
    """Record the repeated values if the lease is free. Otherwise return False, and leave that to the holder."""
    lease = Lease(stored)
    if (entry := lease.take()) is None:
        return False
    with lease:
        if entry.definition == error.old:
            record(lease, error)
    return True


def current(stored: StoredIndex, keys: Sequence[Key]) -> list[Key]:
    """These keys of an earlier time, as they are now. A node that went by its element id may have a value again."""
    if not stored.definition.guessed:
        return list(keys)
    _refuse_repeated(stored, keys)
    nodes = list(filter(is_element_id, keys))
    now = dict(
        pair for some in batches(nodes, BATCH) for pair in stored.row("graph/keys_of", nodes=some)["found"]
    )
    return [key if (found := key_in(now.get(key))) is None else found for key in keys]


def locate(stored: StoredIndex, keys: Collection[Key]) -> dict[Key, list[int]]:
    """Like `members.locate`, for an edit. A guessed key must name one node, or the edit might change another."""
    if not stored.definition.guessed:
        return members.locate(stored, keys)
    _refuse_repeated(stored, keys)
    # The records do not show a second node with a key until its journal entry has been applied.
    reading = journal.read(stored, (), BATCH)
    pending = JournalEntry.union(reading.entries.values())
    altered = CatalogEntry.parse(reading.catalog_entry).definition != stored.definition
    if altered or pending.everything or reading.unread or not stored.connection.bridge:
        located = members.find(stored, keys)
    else:
        named = pending.nodes.intersection(keys)
        located = members.locate(stored, set(keys) - named) | members.find(stored, named)
    if repeated := [key for key, numbers in located.items() if len(numbers) > 1]:
        raise repeated_key(repeated[0])
    return located


def _refuse_repeated(stored: StoredIndex, keys: Iterable[Key]) -> None:
    if repeated := set(stored.definition.repeated).intersection(keys):
        raise repeated_key(min(repeated, key=key_order))
