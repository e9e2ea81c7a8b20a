"""Which journal entries the follower applies next. This does no I/O.

While one commit gives a node its label or its key, a concurrent commit may add a relationship to that node. The
second commit does not see a member there, so it journals nothing. Likewise a commit may edit a label without
knowing that the label has just become live. The first commit's entry is therefore applied again whenever a commit
ends that was in flight when the entry was first read.
"""

from dataclasses import dataclass, field

from trusswork._store.catalog.journal import DEFINITIONS, JournalEntry, Reading

# An update that pulls takes at least this many entries. From a long journal it takes this share, because every step
# lists all the remaining entries.
_LEAST_PULLED, _PULLED_SHARE = 20, 0.01


@dataclass(frozen=True)
class Intake:
    """What the follower knows of the journal.

    `after` returns a new `Intake`, so a step that fails changes nothing.
    """

    known: frozenset[int] = frozenset()  # have been read, and are still in the journal
    due: dict[int, JournalEntry] = field(default_factory=dict)  # are applied by this step
    deferred: dict[int, JournalEntry] = field(default_factory=dict)  # are left for a later step
    awaiting: dict[int, tuple[JournalEntry, frozenset[int]]] = field(default_factory=dict)  # with the commits
    partial: bool = False

    def after(self, reading: Reading, *, in_parts: bool, through_groups: bool = False) -> "Intake":
        """Take in a reading of the journal. `in_parts` applies a long one a few entries at a time."""
        new, deferred = self.deferred | reading.entries, {}
        # Groups can only be looked at with the whole journal in hand: see `Look`.
        if not in_parts or any(it.everything for it in new.values()) or (reading.unread and through_groups):
            new |= dict.fromkeys(reading.unread, JournalEntry(everything=True))
        else:
            later = sorted(new)[max(_LEAST_PULLED, int(_PULLED_SHARE * len(new))) :]
            deferred = {number: new.pop(number) for number in later}

        in_flight = frozenset(reading.commits.in_flight)
        again = {number: entry for number, (entry, commits) in self.awaiting.items() if commits - in_flight}
        awaiting = {
            number: (entry, commits & in_flight) for number, (entry, commits) in self.awaiting.items()
        }
        awaiting |= {number: (entry, in_flight) for number, entry in new.items() if _may_be_missed(entry)}
        return Intake(
            known=self.known.union(new, deferred),
            due=again | new,
            deferred=deferred,
            awaiting={number: held for number, held in awaiting.items() if held[1]},
            partial=bool(deferred or set(reading.unread) - new.keys()),
        )

    def applied(self) -> dict[int, frozenset[int]]:
        """The entries that are due, each with the commits that it still awaits."""
        return {
            number: self.awaiting[number][1] if number in self.awaiting else frozenset()
            for number in self.due
        }


def _may_be_missed(entry: JournalEntry) -> bool:
    return bool(entry.nodes or entry.groups or entry.everything or DEFINITIONS in entry.marked)
