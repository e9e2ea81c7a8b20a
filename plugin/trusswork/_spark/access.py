"""How an executor reaches the index. This travels inside tasks, and so is in no setting, log or command line."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from trusswork._base.errors import TrussworkError, error_named, public_name
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.definition import Definition
from trusswork._store.catalog.lease import Lease
from trusswork._store.connection import Connection
from trusswork._store.login import Login


@dataclass(frozen=True)
class Access:
    login: Login
    definition: Definition
    token: str = field(repr=False)

    @classmethod
    def of(cls, login: Login, lease: Lease) -> "Access":
        return cls(login, lease.stored.definition, lease.token)

    @contextmanager
    def lease(self) -> Iterator[Lease]:
        """The driver's lease, on a connection of this task's. The driver renews it, and gives it up."""
        try:
            with self.login.driver() as driver:
                lease = Lease(StoredIndex(Connection(driver, self.login.database), self.definition))
                lease.token = self.token
                # This stops a task of an abandoned build, and waits for the last write of an earlier attempt.
                lease.update()
                yield lease
        except TrussworkError as error:
            raise error_named(public_name(error))(str(error)) from None  # as `session` looks for it
