"""A result as a picture, and as HTML for notebooks."""

import math
from collections import Counter
from collections.abc import Iterable

import numpy as np

from trusswork._base.keys import Key
from trusswork._results import svg
from trusswork._results.community import Community
from trusswork._results.shown import MOST_BUBBLES, Shown
from trusswork._results.svg import Picture

_MOST_NODES, _MOST_EDGES = 300, 3000
_ALL_NAMED, _MOST_NAMED = 60, 24  # up to 60 members are all named; of more, only the 24 best connected
_MOST_ROWS, _MOST_MEMBERS = 20, 12
_INK = 0.3  # the share of the frame that bubbles fill


def as_html(shown: Shown) -> str:
    if not shown.communities:
        return f"<p>No community. {svg.escaped(shown.reason or '')}</p>"
    listed = [(each, each._best_connected(_MOST_MEMBERS)) for each in shown.communities[:_MOST_ROWS]]
    name = _names(shown, (key for _, keys in listed for key in keys))
    rows = "".join(
        f'<tr><td style="color:{svg.colour(number)}">&#9679; {each.id}</td><td>{each.k}</td><td>{each.size:,}</td>'
        f'<td>{each.density:.2f}</td><td style="text-align:left">'
        f"{svg.escaped(', '.join(name[key] for key in keys))}{', ...' * (each.size > len(keys))}</td></tr>"
        for number, (each, keys) in enumerate(listed)
    )
    headings = "".join(f"<th>{text}</th>" for text in ("community", "k", "size", "density", "best connected"))
    more = f"<p>The first of {len(shown.communities):,} communities.</p>" * (
        len(shown.communities) > _MOST_ROWS
    )
    return f"<div>{picture(shown).as_svg()}<table><tr>{headings}</tr>{rows}</table>{more}</div>"


def picture(shown: Shown) -> Picture:
    """Members and their edges, or for a large partition a bubble for each community. Of a hierarchy, level 0."""
    if not shown.communities:
        return Picture([], f"No community. {shown.reason or ''}")
    communities = [each for each in shown.communities if each.level == shown.communities[0].level]
    if shown.ties is not None and len(communities) > 1 and sum(map(len, communities)) > _MOST_NODES:
        return _bubbles(shown, communities)
    return _members(shown, communities)


def _names(shown: Shown, keys: Iterable[Key]) -> dict[Key, str]:
    wanted = list(dict.fromkeys(keys))
    captions = shown.captions(wanted)
    return {key: captions.get(key, str(key)) for key in wanted}


def _members(shown: Shown, communities: list[Community]) -> Picture:
    keys, query = communities[0]._keys, communities[0]._query.tolist()
    total = len(np.unique(np.concatenate([each._found.nodes for each in communities])))
    drawn = communities[:_MOST_NODES]
    # Every community's best connected member comes before any second best, in proportion to their sizes.
    ranked = sorted(
        (place / math.sqrt(each.size), number, node)
        for number, each in enumerate(drawn)
        for place, node in enumerate(each._ranked()[:_MOST_NODES].tolist())
    )
    nodes = list(dict.fromkeys([*query, *(node for *_, node in ranked)]))[:_MOST_NODES]
    position = {node: at for at, node in enumerate(nodes)}

    # Communities come largest first, so the smallest that holds a node or an edge gives it its colour.
    colours, edges, among = dict.fromkeys(nodes, svg.colour(0)), dict[tuple[int, int], str](), np.array(nodes)
    for number, each in enumerate(drawn):
        found, colour = each._found, svg.colour(number)
        colours |= dict.fromkeys(found.nodes[np.isin(found.nodes, among)].tolist(), colour)
        for u, v in found.edges[np.isin(found.edges, among).all(axis=1)].tolist():
            edges[min(position[u], position[v]), max(position[u], position[v])] = colour
    pairs = sorted(edges)
    radii = np.array([8.0 if node in query else 5.0 if len(nodes) <= 100 else 3.5 for node in nodes])
    at = svg.laid_out(radii, pairs)
    step = math.ceil(len(pairs) / _MOST_EDGES) or 1
    opacity = 0.4 if len(pairs) < 500 else 0.15
    parts = [svg.line(at[u], at[v], edges[u, v], 1, opacity) for u, v in pairs[::step]]

    names = list(_names(shown, (keys[node] for node in nodes)).values())
    for node, centre, radius, name in zip(nodes, at, radii.tolist(), names, strict=True):
        outline = 'stroke="currentColor" stroke-width="2"' * (node in query)
        parts.append(svg.circle(centre, radius, colours[node], name, outline))
    named = range(len(nodes) if len(nodes) <= _ALL_NAMED else _MOST_NAMED)
    parts += svg.labels(
        (at[node, 0], at[node, 1] - radii[node] - svg.LINE / 2, [names[node]]) for node in named
    )
    remarks = [f"The {len(nodes):,} best connected of {total:,} members."] * (total > len(nodes))
    remarks += [f"One edge in {step} is drawn."] * (step > 1)
    return Picture(parts, " ".join(remarks))


def _bubbles(shown: Shown, communities: list[Community]) -> Picture:
    """A bubble's area shows its community's size. Lines join each bubble to the two most strongly tied to it."""
    drawn = [each for each in communities[:MOST_BUBBLES] if each.size > 1] or communities[:MOST_BUBBLES]
    position = {each.id: at for at, each in enumerate(drawn)}
    ties, seen = [], Counter[int]()
    for one, other, weight in shown.ties or ():
        if one in position and other in position:
            if min(seen[one], seen[other]) < 2:
                ties.append((position[one], position[other], weight))
            seen.update((one, other))

    sizes = np.array([each.size for each in drawn])
    scale = min(_INK * svg.WIDTH * svg.HEIGHT / math.pi / sizes.sum(), (svg.HEIGHT / 5) ** 2 / sizes[0])
    radii = np.maximum(np.sqrt(scale * sizes), 4)
    at = svg.laid_out(radii, (tie[:2] for tie in ties))
    parts = [
        svg.line(at[u], at[v], "gray", 1 + 4 * math.sqrt(weight / ties[0][2]), 0.35) for u, v, weight in ties
    ]

    hubs = [each._best_connected(3) for each in drawn]
    name = _names(shown, (key for keys in hubs for key in keys))
    texts = []
    for number, (each, keys, radius) in enumerate(zip(drawn, hubs, radii.tolist(), strict=True)):
        names, size = [name[key] for key in keys], f"{each.size:,} members"
        title = f"Community {each.id}: {size}, such as {', '.join(names)}"
        parts.append(svg.circle(at[number], radius, svg.colour(number), title, 'fill-opacity=".55"'))
        x, y = at[number]
        if radius >= 3 * svg.LINE:
            texts.append((x, y, [*names[: int(radius / svg.LINE) - 2], size]))
        else:
            texts.append((x, y if radius > 1.5 * svg.LINE else y + radius + svg.LINE / 2, names[:1]))
    remark = f"The {len(drawn):,} largest of {len(communities):,} communities." * (
        len(drawn) < len(communities)
    )
    return Picture(parts + svg.labels(texts), remark)
