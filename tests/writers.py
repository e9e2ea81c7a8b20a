"""A writer in the test's own hands, which writes only when the test steps it."""

import contextlib

from trusswork._store.catalog.lease import Lease
from trusswork._store.keeping.writer import Writer


@contextlib.contextmanager
def seized(stored, **options):
    """It takes the lease from the worker, and has had its first round."""
    with Lease(stored) as lease, contextlib.closing(Writer(lease, lease.seize(), **options)) as writer:
        writer.flush()
        yield writer
