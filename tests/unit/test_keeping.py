"""The parts of following and writing that do no I/O: which entries to apply, when to write, and the checkpoint."""

import random
import threading

import numpy as np
import pytest

from trusswork._index import shared
from trusswork._index.index import Batch, Index
from trusswork._store.catalog.checkpoint import Checkpoint, Lag
from trusswork._store.catalog.journal import Commits, JournalEntry, Reading
from trusswork._store.following.change import Change
from trusswork._store.following.intake import Intake
from trusswork._store.keeping.backlog import PAUSE_SECONDS, Backlog, Phase
from trusswork._store.keeping.retention import Retention

PAIR, NODE = JournalEntry(pairs={(1, 2)}), JournalEntry(nodes={1})


def reading(entries, in_flight=(), unread=()):
    return Reading({}, Commits(0, set(in_flight), set()), entries, list(unread))


def test_an_entry_about_a_node_is_applied_again_when_a_commit_ends_that_was_in_flight():
    intake = Intake().after(reading({1: PAIR, 2: NODE}, in_flight={7, 8}), in_parts=False)
    assert intake.applied() == {1: set(), 2: {7, 8}}
    for in_flight, applied in (({7, 8, 9}, {}), ({8, 9}, {2: {8}}), ({9}, {2: set()}), ((), {})):
        intake = intake.after(reading({}, in_flight), in_parts=False)
        assert intake.applied() == applied


@pytest.mark.parametrize("seed", range(20))
def test_in_parts_every_entry_is_applied_once_and_a_version_says_whether_it_is_partial(seed):
    rng, intake, written, applied = random.Random(seed), Intake(), 0, []
    for step in range(40):
        written += rng.randrange(60) * (step < 10)
        new = [number for number in range(written) if number not in intake.known]
        intake = intake.after(reading(dict.fromkeys(new[:30], PAIR), unread=new[30:]), in_parts=True)
        applied += intake.due
        assert intake.partial == (len(applied) < written)
    assert applied == list(range(written))


def test_entries_that_are_too_many_to_read_stand_for_everything():
    for options in ({"in_parts": False}, {"in_parts": True, "through_groups": True}):
        intake = Intake().after(reading({1: PAIR}, unread=[2]), **options)
        assert intake.due[2].everything and not intake.partial


def test_an_output_is_as_far_as_the_follower_until_a_change_concerns_it():
    backlog = Backlog(3)
    backlog.noticed(4, concerned=False, now=0)
    backlog.noticed(5, concerned=True, now=1)
    backlog.noticed(6, concerned=False, now=2)
    assert (backlog.phase, backlog.version, backlog.since) == (Phase.DUE, 4, 1)
    backlog.begin(2)
    backlog.succeeded(6, 3)
    assert (backlog.phase, backlog.version) == (Phase.IDLE, 6)


def test_an_output_rests_as_long_as_it_wrote_unless_the_changes_pause():
    backlog = Backlog(0)
    backlog.begin(0)
    backlog.succeeded(0, 10)
    for version, (now, due) in enumerate(((10, 10 + PAUSE_SECONDS), (15, 15 + PAUSE_SECONDS), (19.9, 20)), 1):
        backlog.noticed(version, concerned=True, now=now)
        assert backlog.not_before == due


def test_only_an_error_that_recurs_and_is_no_lock_or_outage_is_a_failure():
    backlog, seen, rests = Backlog(0), [], []
    for version, passing in enumerate((True, True, False, False, True, False, False, False, False)):
        backlog.begin(10 * version)
        backlog.interrupted(version, "No.", passing=passing, now=10 * version)
        seen.append(backlog.failed)
        rests.append(backlog.not_before - 10 * version)
    assert seen == [None, None, None, 3, None, None, 6, 7, 8]
    assert rests == sorted(rests) and rests[0] < rests[-1] == rests[-2]
    backlog.succeeded(9, 90)
    assert (backlog.problem, backlog.failed) == (None, None)


def test_an_output_moves_on_while_each_write_meets_another_lock():
    backlog, shown = Backlog(0), []
    for version, left in enumerate(("a", "ab", "b", "c", "d"), 1):
        backlog.noticed(version, concerned=True, now=version)
        assert backlog.not_before <= version
        backlog.begin(version)
        backlog.interrupted(version, "Locked.", passing=True, now=version + 0.25, left=left)
        shown.append(backlog.version)
    assert shown == [0, 0, 1, 3, 4]


def test_an_entry_stays_while_it_is_needed_or_awaits_a_commit_and_is_marked_once():
    retention, none = Retention(), frozenset()
    needed = Change(1, applied={10: none})
    for change in (needed, Change(2, applied={20: frozenset({7}), 21: none, 22: none})):
        retention.add(change)
    trim = retention.trim(lambda change: change is needed)
    assert trim == ([21, 22], {10: set(), 20: {7}})
    assert retention.done(trim, locked={22, 20}) == [21]
    assert retention.trim(lambda change: change is needed) == ([22], {20: {7}})
    retention.add(Change(3, applied={20: none}))
    assert retention.trim(lambda _: False) == ([10, 20, 22], {})


def test_a_checkpoint_reads_back_and_a_damaged_one_promises_nothing():
    taken = Checkpoint(7, 2, False, None, (Lag("a1", "label", "Circle", 5, "No.", 7, 1.5),))
    assert Checkpoint.parse(taken.text()) == taken and Checkpoint.parse(Checkpoint(0, 0).text()).term == 0
    assert (taken.version_of("a1"), taken.version_of("records"), taken.problem_of("a1")) == (5, 7, "No.")
    for text in (
        None,
        3,
        "",
        "[]",
        '{"version": "7", "term": 1}',
        '{"version": 1, "term": 1, "behind": [1]}',
    ):
        assert Checkpoint.parse(text).term is None


def test_slow_readers_of_two_states_hold_up_neither_an_update_nor_another_reader(monkeypatch):
    monkeypatch.setattr(shared, "_PATIENCE_SECONDS_PER_EDGE", 0.02)  # as for a large index
    both = shared.SharedIndex(Index.build(range(4), np.array([[0, 1], [1, 2]], np.int32)))
    with both.reading() as first:
        both.apply(Batch(linked=[(2, 3)]))
        with both.reading() as second:
            update = threading.Thread(target=both.apply, args=[Batch(linked=[(0, 3)])], daemon=True)
            update.start()
            update.join(60)
            assert not update.is_alive()
            with both.reading() as third:
                assert [index.edge_count for index in (first, second, third)] == [2, 3, 4]
