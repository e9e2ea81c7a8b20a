"""A result as HTML with a picture, for notebooks. It holds no script."""

import html
from collections.abc import Collection, Sequence

from trusswork._base.keys import Key
from trusswork._results.community import Community

# Okabe and Ito's colours, which colour-blind readers can tell apart.
_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00")
_WIDTH, _HEIGHT, _MARGIN = 640, 400, 40
_MOST_NODES, _MOST_EDGES, _MOST_NAMED = 300, 3000, 60
_MOST_ROWS, _MOST_MEMBERS = 20, 12


def as_html(result: Sequence[Community], query: Collection[Key], reason: str | None) -> str:
    if not result:
        return f"<p>No community. {html.escape(reason or '')}</p>"
    rows = "".join(
        f'<tr><td style="color:{_colour(number)}">&#9679; {each.id}</td><td>{each.k}</td><td>{each.size:,}</td>'
        f'<td>{each.density:.2f}</td><td style="text-align:left">'
        f"{html.escape(', '.join(map(str, each.nodes[:_MOST_MEMBERS])))}"
        f"{', ...' * (each.size > _MOST_MEMBERS)}</td></tr>"
        for number, each in enumerate(result[:_MOST_ROWS])
    )
    headings = "".join(f"<th>{name}</th>" for name in ("community", "k", "size", "density", "members"))
    more = f"<p>The largest of {len(result):,} communities.</p>" * (len(result) > _MOST_ROWS)
    return f"<div>{_picture(result, query)}<table><tr>{headings}</tr>{rows}</table>{more}</div>"


def _picture(result: Sequence[Community], query: Collection[Key]) -> str:
    import networkx

    nodes, edges = sum(each.size for each in result), sum(len(each._found.edges) for each in result)
    if nodes > _MOST_NODES or edges > _MOST_EDGES:
        return f"<p>Too large to draw: {nodes:,} members and {edges:,} edges.</p>"
    graph = networkx.Graph()
    for number, each in reversed(list(enumerate(result))):
        graph.add_nodes_from(each.nodes, colour=_colour(number))
        graph.add_edges_from(each.edges, colour=_colour(number))
    at = {
        key: (
            round(_WIDTH / 2 + x * (_WIDTH / 2 - _MARGIN)),
            round(_HEIGHT / 2 + y * (_HEIGHT / 2 - _MARGIN)),
        )
        for key, (x, y) in networkx.spring_layout(graph, seed=0).items()
    }
    parts = [
        f'<path d="M{at[u][0]} {at[u][1]}L{at[v][0]} {at[v][1]}" stroke="{colour}" opacity=".4"/>'
        for u, v, colour in graph.edges(data="colour")
    ]
    for key, colour in graph.nodes(data="colour"):
        (x, y), name, asked = at[key], html.escape(str(key)), key in query
        look = 'r="8" stroke="currentColor" stroke-width="2"' if asked else 'r="5"'
        parts.append(f'<circle cx="{x}" cy="{y}" fill="{colour}" {look}><title>{name}</title></circle>')
        if asked or len(graph) <= _MOST_NAMED:
            parts.append(f'<text x="{x}" y="{y - 11}" fill="currentColor">{name}</text>')
    style = "font:11px sans-serif;text-anchor:middle;max-width:100%"
    return f'<svg width="{_WIDTH}" viewBox="0 0 {_WIDTH} {_HEIGHT}" style="{style}">{"".join(parts)}</svg>'


def _colour(number: int) -> str:
    return _COLOURS[number % len(_COLOURS)]
