"""Edge-enhanced truss community (BETCS): the ball, the random walk, and a truss search with added edges."""

import numpy as np

from trusswork._algorithms import adjacency, distances
from trusswork._algorithms import enhanced_truss as enhance
from trusswork._algorithms.proximity import proximity
from trusswork._base.arrays import Ints
from trusswork._base.deadline import Deadline
from trusswork._index.neighbourhood import Neighbourhood
from trusswork._searches.answer import Answer
from trusswork._searches.subgraph import Subgraph
from trusswork._searches.traversal import Traversal

# Every edge of a k-truss community is in a triangle, so k = 2 asks for the same as k = 3.
_LEAST_K = 3


def enhanced_truss(
    neighbourhood: Neighbourhood,
    query: Ints,
    deadline: Deadline,
    k: int,
    hops: int,
    restart: float,
    levels: int,
) -> Answer:
    """The union of the node's k-truss communities in its enhanced ball, with only the graph's own edges."""
    key, k = neighbourhood.index.keys[query[0]], max(k, _LEAST_K)
    if neighbourhood.degrees(query)[0] == 0:
        return Answer(reason=f"Node {key!r} has no edge, so it is in no community.")
    ball = Subgraph.induced(neighbourhood, Traversal(neighbourhood, deadline).ball(query, hops)[0], query)
    node = int(ball.query[0])
    added = enhance.added_edges(proximity(ball.graph, ball.query, restart, deadline), node, levels)
    enhanced = enhance.enhanced(ball.graph, added, deadline)

    largest = int(adjacency.node_trussness(enhanced, ball.query)[0])
    if largest < _LEAST_K:
        return Answer(reason=f"Node {key!r} is in no triangle of its {hops}-hop ball, even with added edges.")
    if largest < k:
        return Answer(
            reason=f"Node {key!r} is in no {k}-truss of its {hops}-hop ball, even with added edges: "
            f"the largest k that it reaches is {largest}.",
            suggestions=[{"nodes": [key], "k": largest}],
        )

    edges = enhance.community_edges(enhanced, node, k, deadline.stop)
    deadline.check()
    members = np.zeros(len(ball.nodes), np.bool_)
    members[enhanced.ends.reshape(-1, 2)[edges]] = True
    query_distance = int(distances.hops_from(ball.graph, node)[members].max())
    return Answer([ball.found(members, edges[: len(ball.ends)], k, query_distance)])
