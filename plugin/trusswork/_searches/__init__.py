"""Every search, described once. Importing this package imports no kernel."""

from trusswork._base.errors import InvalidArgumentError, did_you_mean
from trusswork._searches.description import Option, Search

_ATTRIBUTES = Option("attributes", list, None, "Attributes that the members should share.", examples=(["a"],))
_ETA = Option("eta", int, 1000, "With method local: how many nodes to gather around the query.", least=1)

SEARCH = Search(
    "search",
    "search",
    "The community that stands out most, or the best one of a given size.",
    (
        _ATTRIBUTES,
        Option(
            "size",
            range,
            None,
            "About how many nodes. Or two numbers: the least and the most.",
            least=1,
            examples=(4, [3, 300]),
        ),
    ),
)

NESTED = Search(
    "nested", "nested", "Up to six communities round the query, each inside the one before.", (_ATTRIBUTES,)
)

COMMUNITIES = Search(
    "communities",
    "k_truss",
    "All overlapping k-truss communities that hold the query nodes.",
    (
        Option(
            "k",
            int,
            None,
            "Every edge is in k - 2 triangles. Left out: the densest. 'diverse': the most diverse.",
            least=2,
            words=("diverse",),
        ),
    ),
)

CLOSEST_TRUSS = Search(
    "closest_truss",
    "closest_truss",
    "The densest connected truss that holds the query nodes, with no member far from them.",
    (
        Option("k", int, None, "A fixed k. Left out: the largest that connects the query.", least=2),
        Option(
            "method", str, "nearest", "The algorithm.", words=("nearest", "basic", "bulk", "local", "maximal")
        ),
        _ETA,
        Option("gamma", float, 3.0, "With method local: the penalty for edges of low trussness.", 0, 1000),
    ),
)

CLOSEST_CORE = Search(
    "closest_core",
    "closest_core",
    "The connected core of the largest least degree that holds the query nodes, closest to them.",
    (
        Option("method", str, "ccs", "The algorithm. Both give the same answer.", words=("ccs", "indexed")),
        Option("ties", str, "keep", "Keep the last hop whole, or peel inside it.", words=("keep", "break")),
    ),
)

ATTRIBUTED_TRUSS = Search(
    "attributed_truss",
    "attributed_truss",
    "A connected truss near the query nodes whose members share the query attributes.",
    (
        _ATTRIBUTES,
        Option("k", int, None, "Every edge is in k - 2 triangles. Left out: chosen for the query.", least=2),
        Option("d", int, None, "The most hops from a query node. Left out: chosen for the query.", least=0),
        Option("method", str, "local", "The algorithm.", words=("local", "bulk", "basic")),
        Option("epsilon", float, 0.03, "How large a share of the nodes one round may remove.", 0, 1000),
        _ETA,
        Option("gamma", float, 0.2, "With method local: the penalty for edges of low trussness.", 0, 1000),
    ),
)

ENHANCED_TRUSS = Search(
    "enhanced_truss",
    "enhanced_truss",
    "A truss community in a sparse graph, found by adding likely edges around one query node.",
    (
        Option("k", int, 7, "Every edge, real or added, is in k - 2 triangles.", least=2, examples=(3,)),
        Option("hops", int, 2, "The radius of the ball that is searched.", least=1, most=100),
        Option("restart", float, 0.15, "The random walk's chance of going back to the query.", 0.01, 1),
        Option("levels", int, 5, "Into how many levels the ball is graded. 1 adds no edge.", 1, 1000),
    ),
    most_nodes=1,
)

DETECT = Search(
    "detect",
    "k_truss",
    "Every k-truss community of the graph.",
    (
        Option(
            "k",
            int,
            None,
            "Every edge is in k - 2 triangles. Required.",
            least=2,
            required=True,
            examples=(3,),
        ),
    ),
    most_nodes=0,
)

SEARCHES = {
    search.name: search
    for search in (
        SEARCH,
        NESTED,
        COMMUNITIES,
        CLOSEST_TRUSS,
        CLOSEST_CORE,
        ATTRIBUTED_TRUSS,
        ENHANCED_TRUSS,
        DETECT,
    )
}


def search_named(name: str) -> Search:
    if name not in SEARCHES:
        raise InvalidArgumentError(f"There is no search called {name!r:.80}.{did_you_mean(name, SEARCHES)}")
    return SEARCHES[name]
