"""A result on its way from the worker, made piece by piece so that a large one is never copied whole.

The bridge gets lines of JSON. The Python client gets one such line, and then the arrays.
"""

import base64
import json
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from trusswork._base.arrays import Floats, Ints, slices
from trusswork._base.keys import Keys
from trusswork._index.neo4j_ids import Neo4jIds
from trusswork._partitions.description import MEASURE_NAMES
from trusswork._results.community import Community
from trusswork._results.result import Partitioned, Result
from trusswork._searches.answer import Answer, Found
from trusswork._searches.description import camel_case
from trusswork._searches.request import Request

_INT, _FLOAT = np.dtype("<i4"), np.dtype("<f8")
_MEMBERS_A_LINE = 1000
_INTS_A_PIECE = 2**16
_LENGTH_BYTES = 8

_json = json.JSONEncoder(separators=(",", ":")).encode


def members(result: Result, live: str | None = None) -> Iterator[bytes]:
    """For `stream` and `write`: a head, and then each community's members in key order."""
    yield _line(communities=len(result), reason=result.reason, live=live, modularity=result.modularity)
    yield from parts(result)


def parts(result: Result, **more: Any) -> Iterator[bytes]:
    for community in result:
        found = community._found
        order = result._keys.order(found.nodes)
        for some in slices(order, _MEMBERS_A_LINE):
            membership = None if found.membership is None else _packed(found.membership[some])
            yield _line(
                community=community.id,
                k=found.k,
                **_located(found.nodes[some], result._keys, result._neo4j_ids),
                membership=membership,
                **_place(community),
                **more,
            )


def _located(nodes: Ints, keys: Keys, ids: Neo4jIds) -> dict[str, Any]:
    """The keys and Neo4j's numbers by which the bridge finds these nodes."""
    named = keys.of(nodes)
    twins = (
        [(key, twin) for key, own in zip(named, ids.of(nodes), strict=True) for twin in own[1:]]
        if ids.twins
        else []
    )
    return {"keys": named, "ids": ids.first(nodes).tolist(), "twins": twins}


def _place(community: Community) -> dict[str, Any]:
    return {"level": community.level, "parent": community.parent}


def measures(nodes: Ints, columns: list[Any], keys: Keys, ids: Neo4jIds) -> Iterator[bytes]:
    """For `truss.measures.stream`: a line for some nodes, with a list of values for each of `MEASURE_NAMES`."""
    for some in slices(np.arange(len(nodes)), _MEMBERS_A_LINE):
        values = {
            name: _packed(column[some]) if name == "strength" else column[some].tolist()
            for name, column in zip(MEASURE_NAMES, columns, strict=True)
        }
        yield _line(**_located(nodes[some], keys, ids), **values)


def values(nodes: Ints, column: Any, keys: Keys, ids: Neo4jIds, live: str | None) -> Iterator[bytes]:
    """For `truss.measures.write`: a head, and then a line for some nodes, with the value of each."""
    yield _line(communities=0, live=live)
    for some in slices(np.arange(len(nodes)), _MEMBERS_A_LINE):
        yield _line(**_located(nodes[some], keys, ids), values=column[some].tolist())


def _packed(values: Floats) -> str:
    """Big-endian floats in base 64. A search has a float in each row, and printing and parsing those is slow."""
    return base64.b64encode(values.astype(">f8").tobytes()).decode()


def lines(rows: Iterable[dict[str, Any]]) -> Iterator[bytes]:
    return (_line(**row) for row in rows)


def summaries(result: Result, **more: Any) -> Iterator[bytes]:
    """For `stats`: a line for each community, or one that says why there is none."""
    suggestions = [{camel_case(name): value for name, value in each.items()} for each in result.suggestions]
    for each in result:
        yield _line(
            community=each.id,
            k=each.k,
            size=each.size,
            edges=len(each._found.edges),
            density=each.density,
            queryDistance=each.query_distance,
            score=each.score,
            method=each.method,
            reason=result.reason,
            suggestions=suggestions,
            modularity=result.modularity,
            top=result._partitioned and each.top,
            **_place(each),
            **more,
        )
    if not result:
        yield _line(
            size=0,
            edges=0,
            reason=result.reason,
            suggestions=suggestions,
            modularity=result.modularity,
            **more,
        )


def batch(answers: list[Iterable[bytes]]) -> Iterator[bytes]:
    """For `each`: a head, and then the `parts` or `summaries` of each result."""
    yield _line(answered=len(answers))
    for lines in answers:
        yield from lines


def encode_batch(results: list[Result]) -> Iterator[bytes]:
    """For the client's `each`: each result, preceded by its length in bytes."""
    for result in results:
        body = b"".join(encode(result))
        yield len(body).to_bytes(_LENGTH_BYTES) + body


def decode_batch(body: bytearray, requests: list[Request]) -> list[Result]:
    results, end = list[Result](), 0
    while (start := end + _LENGTH_BYTES) < len(body):
        end = start + int.from_bytes(body[end:start])
        results.append(decode(body[start:end], requests[len(results)]))
    return results


def encode(result: Result) -> Iterator[bytes]:
    """For the client. Nodes are numbered anew, by their place among the answer's keys."""
    found = result._answer.communities
    nodes = np.unique(np.concatenate([result._query, *(each.nodes for each in found)]))
    order = result._keys.order(nodes)
    number = np.empty(len(nodes), _INT)
    number[order] = np.arange(len(nodes))
    head = _line(
        keys=result._keys.of(nodes[order]),
        communities=[
            [len(each.nodes), len(each.edges), each.k, each.query_distance, each.score, each.method, weights]
            for each in found
            for weights in [None if each.membership is None else each.membership.tolist()]
        ],
        reason=result.reason,
        suggestions=result.suggestions,
        millis=result.stats.millis,
        edgesRead=result.stats.edges_read,
        partitioned=result._partitioned,
        weighted=any(each._weights is not None for each in result),
    )
    yield b" " * (-len(head) % _INT.itemsize) + head  # so that the arrays are aligned
    for array in (
        result._query,
        *(each.nodes for each in found),
        *(each.edges.reshape(-1) for each in found),
    ):
        for some in slices(array, _INTS_A_PIECE):
            yield number[nodes.searchsorted(some)].tobytes()
    for each in found:
        for some in slices(each.trussness, _INTS_A_PIECE):
            yield some.astype(_INT, copy=False).tobytes()
    for weights in (each._weights for each in result if each._weights is not None):
        for part in slices(weights, _INTS_A_PIECE):
            yield part.astype(_FLOAT, copy=False).tobytes()


def decode(body: bytearray, request: Request) -> Result:
    """The result's arrays are parts of `body`."""
    end = body.index(b"\n")
    header = json.loads(body[:end])
    values = np.frombuffer(body, _INT, offset=end + 1).astype(np.int32, copy=False)
    rows = header["communities"]
    sizes = [
        len(request.keys),
        *(row[0] for row in rows),
        *(2 * row[1] for row in rows),
        *(row[1] for row in rows),
    ]
    query, *parts, weights = np.split(values, np.cumsum(sizes))
    found = [
        Found(
            parts[i],
            parts[len(rows) + i].reshape(-1, 2),
            parts[2 * len(rows) + i],
            k,
            distance,
            score,
            None if membership is None else np.array(membership),
            method,
        )
        for i, (_, _, k, distance, score, method, membership) in enumerate(rows)
    ]
    answer = Answer(found, header["reason"], header["suggestions"])
    keys = Keys(header["keys"], in_order=True)
    partitioned = Partitioned(*header["partitioned"]) if header.get("partitioned") else None
    result = Result(answer, keys, query, request, header["millis"], header["edgesRead"], None, partitioned)
    if header["weighted"]:
        result._take_weights(weights.astype(_INT).view(_FLOAT))  # a copy, which is aligned
    return result


def _line(**fields: Any) -> bytes:
    return _json(fields).encode() + b"\n"
