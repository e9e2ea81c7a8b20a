"""The knowledge graph of `graphrag/`, as it grows by one text unit after another."""

import csv
import gzip
import json
from collections import Counter
from typing import NamedTuple

import numpy as np

from tests.data import DATA
from trusswork._index.index import Batch, Index
from trusswork._partitions import kinds
from trusswork._partitions.ids import NO_ID


def _rows(name):
    with gzip.open(DATA / "graphrag" / f"{name}.csv.gz", "rt", encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def text_units():
    """For each text unit in the book's order, the pairs and weights of the relationships that it mentions first."""
    titles = {row["title"] for row in _rows("entities")}
    place = {row["id"]: int(row["human_readable_id"]) for row in _rows("text_units")}
    units = {number: [] for number in sorted(place.values())}
    for row in _rows("relationships"):
        if len(pair := sorted({row["source"], row["target"]} & titles)) == 2:
            first = min(place[each] for each in json.loads(row["text_unit_ids"]))
            units[first].append((tuple(pair), float(row["weight"])))
    return list(units.values())


class Replayed(NamedTuple):
    index: Index
    paths: np.ndarray
    changed: (
        int  # summed over the steps: communities whose members, level or parent changed, or that gained a tie
    )
    gone: int  # how many of those had gone
    with_news: int  # how many had a new relationship inside


def replay(request, units, at_once):
    """Start live ids on the first units, and add the others one at a time. Parallel weights add up."""
    index, weights = Index.empty(weighted=True), Counter()

    def add(relationships):
        for pair, weight in relationships:
            weights[pair] += weight
        pairs = list(dict(relationships))
        return pairs, index.apply(Batch(linked=pairs, weights=[weights[pair] for pair in pairs]))

    add([each for unit in units[:at_once] for each in unit])
    live, _ = kinds.start(request, index, None)
    changed = gone = with_news = 0
    for unit in units[at_once:]:
        pairs, touched = add(unit)
        moved = live.update(index, touched).communities
        ends = (live.paths([index.node(key) for key in pair]).tolist() for pair in pairs)
        news = {each for one, other in ends for each in set(one) & set(other)} - {NO_ID}
        changed += len(news | set(moved.ids.tolist()))
        gone, with_news = gone + int((moved.sizes == 0).sum()), with_news + len(news)
    return Replayed(index, live.paths(np.arange(len(index.graph.degree))), changed, gone, with_news)
