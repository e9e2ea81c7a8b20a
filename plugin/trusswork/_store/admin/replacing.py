"""The last step of a load, in which the complete graph under its staging labels replaces an old graph.

That takes many transactions. The catalog entry says how far they have come, so whoever holds the lease can finish.
"""

import logging

from trusswork._base.progress import Progress, silent
from trusswork._store import scanning
from trusswork._store.catalog import catalog, journal, schema
from trusswork._store.catalog.catalog import CatalogEntry, StoredIndex
from trusswork._store.catalog.definition import Definition, staging_labels
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import Connection, Role

_DELETING, _LABELLING = "deleting", "labelling"
_NODE_BATCH = 8000  # fits a transaction that may hold 32 MB

_log = logging.getLogger(__name__)


def take_place(lease: Lease, definition: Definition, progress: Progress) -> None:
    """Deleting the old graph cannot be undone, so after an error or a Ctrl-C this first tries to finish."""
    try:
        lease.update(Role.CATALOG, **definition.fields(), replacing=_DELETING)
        _go_on(lease, definition, _DELETING, progress)
    except BaseException as error:
        connection, name = lease.stored.connection, definition.name
        try:
            if (entry := catalog.find(connection, name)) and entry.definition.id == definition.id:
                _log.warning("The old graph %r may be partly deleted, so the load is finished first.", name)
                _go_on(lease, definition, entry.replacing, silent)
        except Exception:
            error.add_note(f"The new graph is safe. To put it in place, run: trusswork rebuild {name}")
        raise


def finish(connection: Connection, entry: CatalogEntry, progress: Progress) -> None:
    """Complete the load of this entry, if it was interrupted in its last step."""
    if entry.replacing:
        lease = Lease(StoredIndex(connection, entry.definition))
        step = lease.seize().replacing
        with lease:
            _go_on(lease, entry.definition, step, progress)


def _go_on(lease: Lease, definition: Definition, step: str | None, progress: Progress) -> None:
    if step is None:
        return
    connection, key = lease.stored.connection, str(definition.key)
    real = dict(zip(staging_labels(definition.id), definition.labels + definition.through, strict=False))
    if step == _DELETING:
        catalog.announce(connection)
        # Other indexes may cover these nodes under other labels, so this is journalled like anyone's change.
        for label in real.values():
            schema.delete_labelled(connection, label, Role.USER, _fenced(lease, progress))
            schema.remove_keys(connection, label, but=key)
        schema.delete_labelled(connection, definition.journal_label, Role.WRITER)
        lease.update(replacing=_LABELLING)
    for staging, label in real.items():
        text = lease.stored.text("load/relabel", staging=staging, label=label)
        done, total = 0, scanning.count(connection, staging)
        while moved := lease.write_text(text, batch=_NODE_BATCH)["moved"]:
            done += moved
            progress("Labelling nodes", done, total)
        schema.ensure_key(connection, label, key, unique=True)
    for other in catalog.definitions(connection):
        if not other.labels:  # it covers every node, and the load's own writes were not journalled
            journal.add_everything(StoredIndex(connection, other))
    lease.update(Role.CATALOG, state=catalog.READY, replacing=None)


def _fenced(lease: Lease, progress: Progress) -> Progress:
    """A progress callback that stops the deleting once the lease is lost.

    The new holder will give the old label to the new nodes, which must not be deleted.
    """

    def report(stage: str, done: int, total: int) -> None:
        lease.update()
        progress(stage, done, total)

    return report
