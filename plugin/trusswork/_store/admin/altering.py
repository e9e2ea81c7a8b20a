"""Changing the options of an index. The index keeps its id, so its live outputs and their community ids survive.

The new definition is stored in one transaction with a journal entry that says to read the whole graph. After a
crash the index has one definition or the other, and the next writer makes all outputs agree with that one.
"""

from collections.abc import Mapping
from typing import Any

from trusswork._base.budget import Budget, TooLargeError
from trusswork._base.errors import IndexStateError
from trusswork._base.progress import Progress, silent
from trusswork._store.admin import building, checks
from trusswork._store.admin.dropping import clear_trussness
from trusswork._store.catalog import catalog, schema
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.definition import Definition
from trusswork._store.catalog.journal import JournalEntry
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import Connection, Role
from trusswork._store.graph import members
from trusswork._store.keeping import migration


def alter(
    connection: Connection,
    name: str,
    changes: Mapping[str, Any],
    progress: Progress = silent,
    *,
    overwrite: bool = False,
    budget: Budget | None = None,
    heir: building.Heir | None = None,
) -> list[str]:
    """Change these options, which are spelled as in Python, and return warnings. Searches go on meanwhile."""
    budget, old = budget or Budget.configured(), catalog.entry_named(connection, name).ready().definition
    new, warnings = checks.altered(connection, old, old.altered(changes), budget, progress)
    if new.has_trussness and not overwrite:
        checks.refuse_used_property(StoredIndex(connection, new), old)
    lease = Lease(StoredIndex(connection, old))
    entry = lease.seize()
    with lease:
        if entry.ready().definition != old:
            raise IndexStateError(f"Someone else has altered {name!r} meanwhile. Look at it, and try again.")
        migration.migrate(lease, entry, progress)
        _redefine(lease, new, progress)
        try:
            writer = building.build(lease, lease.stored.entry(), progress, heir)
        except TooLargeError as error:
            _redefine(lease, old, progress)
            raise TooLargeError(f"{error} The index keeps its former options.") from None
        if not new.has_records:
            schema.delete_labelled(connection, new.own_label, Role.WRITER, progress)
        return warnings + building.warnings_on(writer, budget)


def _redefine(lease: Lease, new: Definition, progress: Progress) -> None:
    """Store the new definition, and point the lease at it."""
    connection, old = lease.stored.connection, lease.stored.definition
    if old.has_trussness and not _takes_over_trussness(new, old):
        # No output of the new definition would clear the old trussness. If a crash interrupts the clearing, this
        # journal entry makes the next writer restore the old values.
        _journal(lease, JournalEntry(everything=True))
        clear_trussness(lease, progress)
    for departed in members.not_covered(lease.stored, new):
        _journal(lease, JournalEntry(departed=set(departed)))
    schema.ensure_own(connection, new)
    # `writing` keeps readers and writers from trusting records that the old definition has left.
    _journal(lease, JournalEntry(everything=True), new.fields() | {"writing": new.has_records})
    lease.stored = StoredIndex(connection, new)


def _takes_over_trussness(new: Definition, old: Definition) -> bool:
    """Whether `new` writes the same property on all the relationships on which `old` does."""
    return (
        new.has_trussness
        and new.property == old.property
        and new.has_labels_of(old)
        and (not new.types or bool(old.types and set(old.types) <= set(new.types)))
    )


def _journal(lease: Lease, entry: JournalEntry, fields: Mapping[str, Any] | None = None) -> None:
    lease.write("journal/add_own", Role.CATALOG, fields=fields or {}, **entry.parameters())
