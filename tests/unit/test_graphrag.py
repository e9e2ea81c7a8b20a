"""The parts of the retriever that need no database."""

import functools
import random

import pytest

import trusswork
from trusswork.graphrag import _lucene
from trusswork.graphrag._context import as_text
from trusswork.graphrag._filters import Filter


@pytest.mark.parametrize(
    "filters",
    [
        "tenant = 'a'",
        [],
        {1: 2},
        {"": 2},
        {"a\\u0060": 1},
        {"a\n": 1},
        {"$and": []},
        {"$or": [{}]},
        {"$not": [{"a": 1}]},
        {"a": {"$near": 1}},
        {"a": {1: 1}},
        {"a": {"$in": "abc"}},
        {"a": {"$in": [None]}},
        {"a": {"$between": [1]}},
        {"a": {"$like": 1}},
        functools.reduce(lambda inner, _: {"$and": [inner]}, range(5000), {"a": 1}),
    ],
    ids=lambda _: "",
)
def test_a_filter_that_is_not_valid_is_refused(filters):
    with pytest.raises(trusswork.InvalidArgumentError, match="filters is not valid"):
        Filter(filters)


@pytest.mark.parametrize("properties", [1, 3, 40])
def test_a_long_text_is_asked_whole_in_parts_that_lucene_takes(properties):
    words = [f"word{number}" for number in range(900)] + ["海" * 3000]
    queries = _lucene.queries(" ".join(words), properties)
    assert all(len(query.text) * properties <= 1024 for query in queries)
    assert "".join(query.text for query in queries).replace(" ", "") == "".join(words)
    assert set(words[:-1]) <= {word for query in queries for word in query.text.split()}


def test_text_keeps_its_bound_and_says_when_it_was_cut():
    chance = random.Random(1)

    def lines(letter):
        return [letter * chance.randint(1, 90) for _ in range(chance.randint(0, 6))]

    for _ in range(2000):
        names, summaries, most = lines("m"), lines("s"), chance.randint(100, 1500)
        members = [{"key": name, "name": name, "labels": [], "properties": {}} for name in names]
        ties = [{"source": name, "type": "R", "target": name, "properties": {}} for name in names[:2]]
        facts = {"members": members, "relationships": ties, "texts": lines("t") if names else []}
        text, truncated = as_text(facts, summaries, most)
        assert len(text) <= most
        assert truncated == (text != as_text(facts, summaries, 10**6)[0])
        assert sum(line[0] in "s…" for line in text.splitlines()) >= len(summaries)
