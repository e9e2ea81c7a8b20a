"""The ledger of a live property and the feed that is made from its entries, against their definitions."""

import itertools
import random

import numpy as np
import pytest

from tests.naive import feed as naive
from trusswork._store.ids import ledger as ledgers
from trusswork._store.ids.ledger import Ledger
from trusswork._store.ids.netting import listed, net
from trusswork._store.ids.rows import State, as_paths, as_rows

KEYS = [*range(14), *"abcdef"]


def ledger_of(paths, version=1):
    return Ledger.counted(list(paths), as_rows(list(paths.values())), version)


def written(ledger, wanted, edited=()):
    if entry := ledger.entry(wanted, edited):
        ledger.apply(entry)
    return entry


def states_of(ledger):
    return {row[0]: State._make(row) for row in ledger.all_states().tolist()}


def changed(paths, rng, new_ids):
    """Another nested assignment: members move, or a community gets another parent or merges into another."""
    paths, some = dict(paths), [(), *paths.values()]
    target = rng.choice(some)[: rng.randint(0, 3)]
    source = rng.choice(some)[: rng.randint(1, 3)]
    if source and source[-1] not in target and rng.random() < 0.5:
        skipped = len(source) - rng.randint(0, 1)
        paths |= {key: target + path[skipped:] for key, path in paths.items() if source[-1] in path}
    else:
        target += tuple(itertools.islice(new_ids, rng.randint(0, 2)))
        paths |= dict.fromkeys(rng.sample(KEYS, rng.randint(1, 6)), target)
    return paths


@pytest.mark.parametrize("seed", range(25))
def test_the_feed_is_the_difference_between_any_two_versions(seed):
    rng, new_ids = random.Random(seed), itertools.count(3)
    held = wanted = {key: (rng.randrange(3),) for key in rng.sample(KEYS, 12)}
    ledger, history, entries = ledger_of(held), [held], []
    for step in range(30):
        wanted, settled = changed(wanted, rng, new_ids), step % 3 == 2
        due = ledger.differing(list(wanted), as_rows(list(wanted.values())))
        unlocked = {key: wanted[key] for key in KEYS if key in due and (settled or rng.random() < 0.7)}
        if entry := written(ledger, unlocked):
            held = held | unlocked
            history.append(held)
            entries.append(entry)
        keys, rows = ledger.members()
        assert dict(zip(keys, as_paths(rows), strict=True)) == {
            key: path for key, path in held.items() if path
        }
        living = [row for row in listed(states_of(ledger), 0) if row.size]
        assert {row.community: row.size for row in living} == {
            community: len(members) for community, members in naive.members(held).items()
        }
        if settled:
            assert naive.members(held) == naive.members(wanted)
            assert {row.community: (row.level, row.parent) for row in living} == naive.places(held)
        if rng.random() < 0.2:
            ledger.compact()

    for start, end in (sorted(rng.sample(range(len(history)), 2)) for _ in range(15)):
        before, after, rows = history[start], history[end], net(entries[start:end])
        old, new = naive.members(before), naive.members(after)
        assert {each for each in {*old, *new} if old.get(each) != new.get(each)} <= {row[0] for row in rows}
        assert rows[-1].version == entries[end - 1].version
        for row in rows:
            assert (row.joined, row.left) == naive.moved(before, after, row.community)
            assert row.size == len(new.get(row.community, ()))
            is_new = row.community in new.keys() - old.keys()
            assert row.split_from == (naive.counterpart(row.community, after, before) if is_new else None)
            if row.community in old:
                assert row.merged_into == (
                    None if row.size else naive.counterpart(row.community, before, after)
                )


def test_a_community_that_came_and_went_says_where_its_members_are():
    ledger = ledger_of({1: (0,), 2: (0,)})
    entries = [written(ledger, {3: (1,), 4: (1,)}), written(ledger, {3: (0,), 4: (0,)})]
    assert net(entries) == [(0, 4, 3, [3, 4], [], None, None, 0, None), (1, 0, 3, [], [], 0, None, 0, None)]
    assert ledger.has_gone([(1,)]) and not ledger.has_gone([(0,), (2,)])


def test_a_move_between_children_leaves_their_parent_unchanged():
    ledger = ledger_of({1: (0, 1), 2: (0, 1), 3: (0, 2)})
    assert [state.id for state in written(ledger, {2: (0, 2)}).states] == [1, 2]
    assert written(ledger, {2: (0, 2)}) is None
    assert net([written(ledger, {}, edited={0, 99})]) == [(0, 3, 3, [], [], None, None, 0, None)]


def test_mergers_are_followed_to_a_living_community_and_the_oldest_are_forgotten(monkeypatch):
    ledger = ledger_of({key: (key,) for key in range(5)})
    for last in range(1, 4):
        written(ledger, dict.fromkeys(range(last), (last,)))
    written(ledger, {4: ()})
    heirs = {row.community: row.merged_into for row in listed(states_of(ledger), 0)}
    assert heirs == {0: 3, 1: 3, 2: 3, 3: None, 4: None}
    monkeypatch.setattr(ledgers, "MOST_GONE", 2)
    ledger.compact()
    assert (sorted(states_of(ledger)), ledger.forgotten) == ([2, 3, 4], 3)


def test_an_earlier_log_keeps_its_versions():
    ledger = ledger_of({1: (7,), 2: (8,)}, version=10)
    earlier = np.array([(each, size, 4, 0, -1, -1) for each, size in {6: 0, 7: 1, 8: 2, 9: 1}.items()])
    ledger.inherit_history(earlier, forgotten=3)
    assert [row[:3] for row in listed(states_of(ledger), 0)] == [(6, 0, 4), (7, 1, 4), (8, 1, 10), (9, 0, 10)]
