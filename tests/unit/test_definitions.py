"""Checking the options of an index, and the form in which the catalog keeps them."""

import pickle
import random

import numpy as np
import pytest

from tests.definitions import DEFINITIONS, FILTERED
from trusswork import InvalidArgumentError
from trusswork._index.projection import exact_sum, side_by_side, weigh
from trusswork._store.catalog.definition import Definition
from trusswork._store.catalog.filters import Filter
from trusswork._store.catalog.journal import JournalEntry
from trusswork._store.graph.groups import Group, Groups

TIES = {"paid": {"relationship": "PAID"}, "card": {"relationship": "HAS", "through": "Card"}}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "character 1: the filter ends too early"),
        ("n.a > 1 AND", "character 12: the filter ends too early"),
        ("n.a != 1", r"character 5 \('!= 1'\).*Write <>"),
        ("n.a = 'b", "character 7 .*never closed"),
        ("n.a = 1 RETURN 1", "character 9 .*'RETURN' is not expected"),
        ("n.a STARTS WITH 'b'", "character 5 .*'STARTS' is not expected"),
        ("n.a = 1 // why", "character 10 "),
        ("n.a = $b", "character 7 .*not understood"),
        ("(n)-->()", "not expected"),
        ("n.a.b = 1", "character 4 "),
        ("m.a = 1", "character 1 .*over n, not 'm'"),
        ("status = 'open'", "Write a property as n.status"),
        ("n.a + 1", "a value, where a condition is needed"),
        ("n.a IN 'ab'", "character 8 .*IN needs a list"),
        ("size(n.a) > 1", "the only functions"),
        ("n.a > datetime()", "takes one string"),
        ("n.a > date(n.b)", "takes one string"),
        ("n.a > 9223372036854775808", "too large"),
        ("n.a > " + "9" * 5000, "too large"),
        ("n.a > 1e999", "too large"),
        (r"n.a = 'C:\data'", "character 10 .*no escape sequence"),
        (r"n.a = '\ud800'", "not valid Unicode"),
        (r"n.`a\u0060` = 1", "backslash"),
        ("n:_TrussLive", "must not begin with"),
        ("NOT " * 2000 + "n.a", "at most 20 levels"),
        ("n.a OR " * 1500 + "n.a", "has 10,503 characters, and may have 10,000"),
        ("n.a OR " * 300 + "n.a", "at most 200 operations"),
        (True, "must be a string"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_filter_is_refused_with_its_place(text, message):
    with pytest.raises(InvalidArgumentError, match=message):
        Filter.checked("nodeFilter", text)


def test_a_filter_knows_what_it_reads_and_holds_no_literal_as_text():
    found = Filter.checked("nodeFilter", "n.`order` IN ['secret', -987] and n.in is null")
    assert (found.properties, found.labels) == (("order", "in"), ())
    assert "secret" not in found.code.text and "987" not in found.code.text
    found = Filter.checked("edgeFilter", "notes > 0 OR a:Firm|Bank AND b.not", ("notes",))
    assert (found.properties, found.labels) == (("not",), ("Firm", "Bank"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "needs the option relationship, or ties"),
        ({"ties": TIES, "through": "Card"}, "takes through inside a tie"),
        ({"ties": {}}, "a map of 1 to 20 names"),
        ({"ties": {"a": TIES["paid"]}}, "cannot be called 'a'"),
        ({"ties": {"two words": TIES["paid"]}}, "must be one word"),
        ({"ties": {"paid": "PAID"}}, "In the tie 'paid': A tie is a map"),
        ({"ties": {"paid": {"through": "Card"}}}, "In the tie 'paid': relationship must be"),
        ({"ties": {"paid": {"relationship": "R", "wieght": "w"}}}, "Did you mean 'weight'"),
        ({"ties": {"paid": {"relationship": "R", "factor": 0}}}, "factor must be a number above 0"),
        ({"ties": TIES, "edge_filter": "payd > 0"}, "no tie called 'payd'. Did you mean 'paid'"),
        ({"relationship": "R", "group_weight": "amount"}, "groupWeight .* Give that too"),
        ({"relationship": "R", "group_filter": "g.open"}, "groupFilter .* Give that too"),
        ({"relationship": "R", "relationship_filter": "r.trussness > 3"}, "would overwrite"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InvalidArgumentError, match=message):
        Definition.checked("g", "P", **options)


@pytest.mark.parametrize("options", (DEFINITIONS | FILTERED).values())
def test_a_definition_survives_the_catalog_and_an_empty_change(options):
    definition = Definition.checked("g", **options)
    stored = {name: value for name, value in definition.fields().items() if value is not None}
    assert Definition.parse(stored | {"format": 3}) == definition == pickle.loads(pickle.dumps(definition))
    assert definition.altered({}) == definition


def test_altering_changes_only_what_is_given():
    old = Definition.checked("g", "P", "R", "name", through="G", node_filter="n.open", min_weight=2)
    assert old.altered({"min_weight": None, "through": None}).options() == {
        "label": "P", "nodeFilter": "n.open", "relationship": "R", "key": "name", "attributes": [],
        "property": "trussness",
    }  # fmt: skip
    named = old.altered({"ties": TIES})
    assert (named.id, named.tie_names, named.min_weight) == (old.id, ("card", "paid"), 2)
    assert named.altered({"ties": None, "relationship": "R", "through": "G"}) == old
    for changes, message in (
        ({"key": "id"}, "key cannot be altered"),
        ({"label": None}, "label must be"),
        ({"minweight": 1}, "Did you mean 'min_weight'"),
        ({"weight": "w"}, "takes weight inside a tie"),
    ):
        with pytest.raises(InvalidArgumentError, match=message):
            named.altered(changes)


@pytest.mark.parametrize("seed", range(10))
def test_a_pair_weighs_the_exact_sum_of_its_values_times_their_factors(seed):
    rng, pairs = random.Random(seed), [(u, v) for u in range(6) for v in range(u + 1, 6)]
    ties = [
        {pair: rng.choice([0.1, 0.7, 3.0, 1e17]) for pair in sorted(rng.sample(pairs, size))}
        for size in (0, 6, 9, 12)
    ]
    factors = [rng.choice([1.0, 0.3, 7.0]) for _ in ties]
    edges, values = side_by_side(
        [(np.array(list(tie), np.int32).reshape(-1, 2), np.array([*tie.values()])) for tie in ties]
    )
    assert dict(zip(map(tuple, edges.tolist()), weigh(values, factors).tolist(), strict=True)) == {
        pair: exact_sum(tie.get(pair, 0) * factor for tie, factor in zip(ties, factors, strict=True))
        for pair in set().union(*ties)
    }


def test_a_new_member_overlaps_a_look_only_if_it_may_take_a_group_across_the_limit():
    class Stored:
        definition = Definition.checked("g", "P", "R", through="G", max_group=10)

    groups, sign_up = Groups(Stored()), JournalEntry(nodes={"new"}, links={(50, 51)})
    groups.read = {1: Group(True, {}, [], 4), 2: Group(True, None, [], 43)}
    assert not groups.overlaps(sign_up)
    assert not groups.overlaps(JournalEntry(nodes={"new"}, links={(50, 2)}, groups={7}))
    assert groups.overlaps(JournalEntry(links={(50, 1)})) and groups.overlaps(JournalEntry(groups={2}))
    for size, slack in ((10, 0), (11, 0), (8, 2)):
        groups.read[3], groups.slack[3] = Group(True, {}, [], size), slack
        assert groups.overlaps(sign_up)
