"""Reading which communities of a live property have changed. It needs no worker, and loads no kernel."""

import time
from typing import Any

from trusswork._base.errors import IndexStateError, InvalidArgumentError
from trusswork._partitions.description import KINDS
from trusswork._results.changes import Change, CommunityChange
from trusswork._searches.description import Option
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.ids import log, netting
from trusswork._store.writing import labels

_SINCE = Option("since", int, 0, "The last version that was seen.", 0, 2**63 - 1)
_ADOPTION_SECONDS, _POLL_SECONDS = 10.0, 0.02
# A read can miss a part of the log that is being committed or replaced at that moment.
_MOST_READS = 5


class MembersForgottenError(InvalidArgumentError):
    """It is known which communities changed after the version, but no longer who joined and left them."""


def changes(stored: StoredIndex, name: Any, since: Any) -> list[CommunityChange]:
    """The communities that changed after a version, in order of version and id. 0 asks for all of them."""
    return _changes(stored, name, since, with_members=True)


def partition_changes(stored: StoredIndex, name: Any, since: Any) -> list[Change]:
    """Like `changes`, but without the members that joined and left. This reaches much further back."""
    return [Change(*row[:3]) for row in _changes(stored, name, since, with_members=False)]


def _changes(stored: StoredIndex, name: Any, since: Any, *, with_members: bool) -> list[CommunityChange]:
    since, what = (
        _SINCE.check(since, "since"),
        f"the live property {name!r:.200} of {stored.definition.name!r}",
    )
    for _ in range(_MOST_READS):
        version = _published(stored, name, what)
        if since == version:
            return []
        if 0 < since < version and (entries := log.entries_between(stored, name, since, version)):
            return netting.net(entries)
        if known := log.states_at(stored, name, version):
            break
        time.sleep(_POLL_SECONDS)
    else:
        raise IndexStateError(f"The log of {what} has lost entries. Call sync, and ask with since 0.")
    states, forgotten = known
    if since and not forgotten <= since <= version:
        raise _start_again(f"The changes of {what} are known from version {forgotten} to {version}", since)
    rows = netting.listed(states, since)
    if since and rows and with_members:
        if entries := log.entries_between(stored, name, since, version):  # the first read came too early
            return netting.net(entries)
        bound = f"the last {log.KEPT_VERSIONS:,} versions or {log.KEPT_MOVES:,} moves"
        reason = (
            f"The log of {what} keeps who joined and left for {bound}, but not from before its upgrade to "
            f"format 3. It is at version {version}"
        )
        raise MembersForgottenError(str(_start_again(reason, since)))
    return rows


def _start_again(reason: str, since: int) -> InvalidArgumentError:
    return InvalidArgumentError(
        f"{reason}, and since is {since}. Start again with since 0, which lists every community."
    )


def _published(stored: StoredIndex, name: Any, what: str) -> int:
    """The version that the property shows. The writer gets a moment to take up a new definition."""
    give_up = time.monotonic() + _ADOPTION_SECONDS
    while True:
        live = isinstance(name, str) and stored.row("labels/named", kind=labels.PROPERTY, name=name)["live"]
        if not live or labels.search_of(live) not in KINDS:
            raise InvalidArgumentError(
                f"The graph {stored.definition.name!r} has no live partition, hierarchy or components in the "
                f"property {name!r:.200}. Write one of them with live."
            )
        checkpoint = stored.entry().checkpoint
        if checkpoint.problem or ((lag := checkpoint.lag_of(live["id"])) and lag.failed is not None):
            problem = checkpoint.problem_of(live["id"])
            raise IndexStateError(f"The worker cannot keep {what} current. {problem}")
        if "version" in live:
            return int(live["version"])
        if time.monotonic() > give_up:
            raise IndexStateError(f"No writer has taken up {what} yet. Call sync, and ask again.")
        time.sleep(_POLL_SECONDS)
