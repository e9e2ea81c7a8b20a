"""SNAP's ego networks: for ego N, `N.edges` among its friends, `N.feat`, `N.egofeat` and `N.featnames`.

The file that is named decides which nodes are in the graph. `N.edges` gives the friends that have an edge, and
`N.feat` gives all friends. `N.egofeat` adds the ego, joined to every friend. A folder gives the union of its
networks, with their egos.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._errors import LoadError
from .._files import File, plain_name
from .._graph import Draft
from .._keys import Ends, Numbering, as_ends, typed_keys
from .._options import EdgeOptions
from .._weights import check_unnamed
from .edge_list import read_edge_list
from .flags import flagged


@dataclass(frozen=True)
class _Network:
    ego: str
    edges: File
    features: File
    names: File | None
    ego_features: File | None


def read_ego(file: File, options: EdgeOptions) -> Draft:
    check_unnamed(file.name, options.weight, has_values=False)
    draft = _union([_network(file)], friends=file.suffix != ".edges", egos=file.suffix == ".egofeat")
    if file.suffix != ".egofeat":
        whole = plain_name(file.path).with_suffix(".egofeat")
        draft.notes.append(f"The ego is not in this graph; load {whole} to have it joined to its friends.")
    return draft


def read_egos(files: Sequence[File], options: EdgeOptions) -> Draft:
    check_unnamed("the ego networks", options.weight, has_values=False)
    return _union([_network(file) for file in files], friends=True, egos=True)


def _network(file: File) -> _Network:
    edges, features = file.sibling(".edges"), file.sibling(".feat")
    if edges is None or features is None:
        raise LoadError(
            f"{file.name} needs a {'.feat' if edges else '.edges'} file of the same name beside it"
        )
    return _Network(
        plain_name(file.path).stem, edges, features, *map(file.sibling, (".featnames", ".egofeat"))
    )


def _union(networks: Sequence[_Network], *, friends: bool, egos: bool) -> Draft:
    numbering = Numbering()
    features: dict[str, set[str]] = {}
    parts: list[Ends] = []
    for network in networks:
        members = []
        if network.edges.text_head():
            among = read_edge_list(network.edges, EdgeOptions(columns=(0, 1)))
            members = [str(key) for key in among.keys]
            parts.append(np.array([numbering[member] for member in members], np.int32)[among.ends])
        found = _features(network)
        for node, names in found.items():
            features.setdefault(node, set()).update(names)
        if friends:
            others = [numbering[node] for node in dict.fromkeys([*members, *found]) if node != network.ego]
            if egos:
                ego = numbering[network.ego]
                parts.append(as_ends([end for other in others for end in (ego, other)]))
    nodes = [str(node) for node in numbering]
    column = [sorted(features[node]) if node in features else None for node in nodes]
    ends = np.concatenate([as_ends([]), *parts])
    return Draft("ego", typed_keys(nodes), ends, {"features": column}, ("features",))


def _features(network: _Network) -> dict[str, list[str]]:
    """The features of the friends and of the ego, by name: the columns differ from one ego to the next."""
    names = [text.split(maxsplit=1)[-1] for _, text in network.names.lines()] if network.names else []
    found = {}
    for file in filter(None, (network.features, network.ego_features)):
        for line, text in file.lines():
            node, *flags = text.split() if file is network.features else (network.ego, *text.split())
            names = names or [f"{network.ego}:feature{column}" for column in range(len(flags))]
            found[node] = flagged(file, line, flags, names)
    return found
