"""`search`: the one community that best fits the query, with no parameter to choose.

A region grows round the query in a few rounds, along a random walk. After each round, sets are grown inside it and
scored; the region stops growing once the best of them is unlikely to be beaten by a larger one.
"""

import numpy as np

from trusswork._algorithms import balls, steiner, sweep
from trusswork._algorithms.region import belonging
from trusswork._algorithms.sweep import Sweep
from trusswork._base.arrays import Ints
from trusswork._base.deadline import Deadline
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._searches.answer import Answer, Found
from trusswork._searches.connection import APART, TrussConnection
from trusswork._searches.explorer import Explorer, radii
from trusswork._searches.piece import Piece
from trusswork._searches.surroundings import Surroundings

# The region's size after each round, query nodes apart. The last is only for a set that fills the one before.
_SIZES = (24, 64, 160, 400, 800, 2000)

# The ways to grow a set, with their `wariness` and `loyalty`: one follows the walk, and one the heaviest edges.
_GROWTHS = {"random walk": (0.75, 0.5), "truss expansion": (0.25, 0.25)}

# About what a good large community scores before its handicap.
_GOOD_SCORE = 2.0


def search(around: Neighbourhood, query: Ints, deadline: Deadline, attributes: list[str] | None) -> Answer:
    """One connected community that holds the query. Its `k` is the least trussness among its edges."""
    near = Surroundings(around, query, attributes or ())
    near.grow(_SIZES[0])
    best = None
    for size in _SIZES[1:]:
        if near.grow(size) or best is None:
            best, method = _best_sweep(near, deadline)
        if near.is_component or _is_settled(near, best, size):
            break
    assert best is not None
    members = near.nodes[best.members]
    if attributes and near.match.any():
        method += ", guided by attributes"
    if not best.connected:
        explorer = Explorer(around, deadline)
        if (joined := _joined(explorer, query, members, near.nodes)) is None:
            groups = TrussConnection(explorer).apart(query).suggestions
            return Answer(reason="No path connects all the query nodes.", suggestions=groups)
        members, method = joined, f"{method}, joined by shortest paths"
    return Answer([_found(around, members, best.score, method)])


def _best_sweep(near: Surroundings, deadline: Deadline) -> tuple[Sweep, str]:
    sweeps = []
    for method, (wariness, loyalty) in _GROWTHS.items():
        order = sweep.growth_order(near.region, near.appeal, wariness, loyalty, deadline.stop)
        deadline.check()
        sweeps.append((sweep.best_prefix(near.region, order, near.match, near.around.size()[1]), method))
    return max(sweeps, key=lambda each: each[0].score)


def _is_settled(near: Surroundings, best: Sweep, size: int) -> bool:
    """Whether a larger region would be wasted."""
    region = near.region
    count = len(region.degree)
    if 2 * len(best.members) > count:
        return False
    if size >= _SIZES[-2]:
        return True
    # The region may lie inside one large clique; or it is so much of the graph that the rest costs little more.
    if count <= near.core or 3 * count > near.around.size()[0]:
        return False
    mean_weight = int(region.weight.sum()) / max(len(region.weight), 1)
    return best.score >= _GOOD_SCORE - sweep.handicap(mean_weight, count, region.sources)


def _joined(explorer: Explorer, query: Ints, members: Ints, area: Ints) -> Ints | None:
    """The members, each of whose components holds a query node, and short paths between those; or None.

    The paths are sought in `area` first, and then in ever larger balls round the query.
    """
    for radius in radii(0):
        if radius == 1 and TrussConnection(explorer).largest_k(query, at_most=2) == APART:
            break
        nodes = np.union1d(area, explorer.ball(query, radius)[0]) if radius else area
        piece = Piece.induced(explorer.around, nodes, query)
        new_ends = (~np.isin(piece.nodes, members))[piece.ends].sum(axis=1, dtype=np.float64)
        paths = steiner.steiner_paths(piece.graph, piece.query, new_ends, explorer.deadline)
        if len(paths) == len(query) - 1:
            return np.union1d(members, piece.nodes[np.concatenate([path.nodes for path in paths])])
    return None


def _found(around: Neighbourhood, members: Ints, score: float, method: str) -> Found:
    index = around.index
    with index.scratch() as scratch:
        ends, trussness = balls.induced_edges(index.graph, members, 2, scratch)
        membership = belonging(index.graph, members, scratch.node_mark)
    k = int(trussness.min()) if len(trussness) else 2
    return Found(members, members[ends], trussness, k, score=score, membership=membership, method=method)
