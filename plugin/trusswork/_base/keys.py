"""Node keys, and the dense integers that stand for them in arrays."""

import array
import bisect
import hashlib
import numbers
import re
import threading
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any, TypeGuard, cast

import numpy as np

from trusswork._base.arrays import Hashes, Ints
from trusswork._base.errors import InvalidArgumentError, UnknownNodeError, nearest

Key = int | str
Pair = tuple[Key, Key]

# Typed text that stands for an integer key. "007" does not.
INTEGER_TEXT = re.compile(r"0|-?[1-9][0-9]{0,18}")

_ELEMENT_ID = re.compile(r"\d+:[0-9a-f-]{36}:\d+")
_NUMBER = re.compile(r"0*([0-9]+)")

# A misspelt key is compared with this many keys on each side of each position where it might sort.
_NEIGHBOURS = 100
# A bisection takes about as long as putting this many keys into a dictionary.
_BISECTION_COST = 16
# For fewer keys, NumPy's calls cost more than they save.
_LEAST_IN_BULK = 8
# Several threads may hash one table's keys. The lock is global, because a table that held a lock could not be
# copied.
_HASHING = threading.Lock()


def is_key(value: object) -> TypeGuard[Key]:
    """Whether a value is a key as the index stores it."""
    return type(value) in (int, str)


def key_in(value: object) -> Key | None:
    """The key that a property's value stands for. A whole float is that integer, as it is in Cypher."""
    if type(value) is float and value.is_integer() and abs(value) < 2**63:
        return int(value)
    return value if is_key(value) else None


def is_element_id(key: Key) -> bool:
    return isinstance(key, str) and bool(_ELEMENT_ID.fullmatch(key))


def in_key_order(u: Key, v: Key) -> tuple[Key, Key]:
    ordered = u <= v if type(u) is type(v) else key_order(u) <= key_order(v)  # type: ignore[operator]
    return (u, v) if ordered else (v, u)


def as_key(value: object) -> Key:
    """A plain `int` or `str`, which is what Neo4j stores."""
    if type(value) is int and -(2**63) <= value < 2**63:  # the tests below take ten times as long
        return value
    if isinstance(value, float | np.floating) and (whole := key_in(float(value))) is not None:
        return whole
    if isinstance(value, str):
        return str(value)
    if isinstance(value, numbers.Integral) and not isinstance(value, bool) and -(2**63) <= int(value) < 2**63:
        return int(value)
    raise InvalidArgumentError(f"A node key is a string or a 64-bit integer, not {value!r:.80}.")


def key_order(key: Key) -> tuple[bool, Key]:
    """The order that breaks every tie: integers, then strings."""
    return isinstance(key, str), key


def sorted_positions(keys: Sequence[Key]) -> list[int]:
    """The positions of `keys` in key order."""
    try:
        return sorted(range(len(keys)), key=keys.__getitem__)
    except TypeError:
        return sorted(range(len(keys)), key=lambda position: key_order(keys[position]))


def repeated_key(key: Key) -> UnknownNodeError:
    """The error for a value of a guessed key that several nodes have."""
    return UnknownNodeError(
        f"Several nodes have {key!r:.200}, so it is the key of none. Give the node itself, or its element id."
    )


def unknown_node(key: Key, known: Iterable[Key]) -> UnknownNodeError:
    """The error for a key that the graph lacks. `known` are some keys that it has, such as `Keys.near` gives."""
    others = list(known)
    # A key with a different number is never suggested, however close. Only the type or the spelling can be a typo.
    numbers = _NUMBER.findall(str(key))
    meant = nearest(key, (other for other in others if _NUMBER.findall(str(other)) == numbers))
    hint = "" if meant is None else f" Did you mean {meant!r}?"
    if others and all(map(is_element_id, others)):
        hint = " Its keys are element ids, so give the node itself."
    return UnknownNodeError(f"The graph has no node with the key {key!r:.200}.{hint}")


class Keys:
    """A table that only grows: a key keeps its id for good, so results may share it with a changing graph.

    Keys that came in order are found by bisection, and the integers among them are kept in an array. As objects
    in a dictionary they would take more memory than all else that a node has.
    """

    def __init__(self, keys: Iterable[Key] = (), *, in_order: bool = False) -> None:
        others = list(keys)
        self._in_order = len(others) if in_order else 0
        count = bisect.bisect(others, False, hi=self._in_order, key=lambda key: isinstance(key, str))
        self._integers = np.array(others[:count], np.int64)
        self._others = others[count:]  # their ids follow those of the integers
        self._bisected = self._in_order - count  # strings in order, which are not in the dictionary
        self._ids = {} if in_order else {key: node for node, key in enumerate(others)}
        self._hashes: Hashes = np.empty(0, np.uint64)
        self._hashed = 0

    def __len__(self) -> int:
        return len(self._integers) + len(self._others)

    def __getitem__(self, node: int) -> Key:
        count = len(self._integers)
        return self._integers.item(node) if node < count else self._others[node - count]

    def find(self, key: Key) -> int | None:
        """The id of a key."""
        count = len(self._integers)
        if count and isinstance(key, int | np.integer):
            node = bisect.bisect_left(self._integers.data, key)
            if node < count and self._integers.item(node) == key:
                return node
        elif (bisected := self._bisected) and isinstance(key, str):
            place = bisect.bisect_left(self._others, key, 0, bisected)
            if place < bisected and self._others[place] == key:
                return count + place
        return self._ids.get(key)

    def near(self, key: Key) -> list[Key]:
        """Some keys that may have been meant instead of this one. The time taken does not grow with the table."""
        text = str(key).strip()
        spellings = dict.fromkeys((text, text.lower(), text.upper(), text.title()))
        twins: list[Key] = [*spellings, *([int(text)] if text.isdecimal() and len(text) < 19 else [])]
        found = [twin for twin in twins if self.find(twin) is not None]
        in_order = self._in_order - len(self._integers)
        places = (bisect.bisect_left(self._others, each, 0, in_order) for each in spellings)
        for place in {*places, 0, len(self._others)}:
            found += self._others[max(place - _NEIGHBOURS, 0) : place + _NEIGHBOURS]
        return list(dict.fromkeys(found))

    def of(self, nodes: Ints) -> list[Key]:
        count = len(self._integers)
        if not count:
            return list(map(self._others.__getitem__, nodes.tolist()))
        keys: list[Key] = self._integers.take(nodes, mode="clip").tolist()
        for at in np.flatnonzero(nodes >= count).tolist() if self._others else ():
            keys[at] = self._others[nodes[at] - count]
        return keys

    def add(self, keys: Sequence[Key]) -> Ints:
        """The ids of these keys, new ones included."""
        return self._look_up(keys, self._add_each)

    def ids(self, keys: Sequence[Key]) -> Ints:
        """The ids of keys that are all in the table; else a TypeError."""
        return self._look_up(keys, self._find_each)

    def known(self, values: Sequence[Any]) -> Ints:
        """Their ids, with -1 for a value that is no key of the table."""
        if set(map(type, values)) <= {int, str}:
            with suppress(TypeError):
                return self.ids(values)
        found = (self.find(value) if is_key(value) else None for value in values)
        return np.array([-1 if node is None else node for node in found], np.int32)

    def _look_up(self, keys: Sequence[Key], one_by_one: Callable[[Sequence[Key]], Ints]) -> Ints:
        if not len(self._integers) or len(keys) < _LEAST_IN_BULK:
            return one_by_one(keys)
        try:
            wanted = np.frombuffer(array.array("q", cast(Sequence[int], keys)), np.int64)
        except (TypeError, OverflowError):
            return one_by_one(keys)
        nodes = self._integers.searchsorted(wanted).astype(np.int32)
        elsewhere = self._integers.take(nodes, mode="clip") != wanted
        nodes[elsewhere] = one_by_one(wanted[elsewhere].tolist())
        return nodes

    def _find_each(self, keys: Sequence[Key]) -> Ints:
        if len(keys) * _BISECTION_COST > self._bisected > 0:
            self._ids.update(zip(self._others, range(len(self._integers), self._in_order), strict=False))
            self._bisected = 0
        find = self.find if len(self._integers) or self._bisected else self._ids.get
        return np.fromiter(map(find, keys), np.int32, len(keys))

    def _add_each(self, keys: Sequence[Key]) -> Ints:
        try:
            return self._find_each(keys)
        except TypeError:  # a None among the ids
            for key in dict.fromkeys(keys):
                if self.find(key) is None:
                    self._others.append(key)
                    self._ids[key] = len(self) - 1
            return self._find_each(keys)

    def order(self, nodes: Ints) -> Ints:
        """The positions that sort these nodes by key."""
        if len(nodes) == 0 or nodes.max() < self._in_order:
            return np.argsort(nodes, kind="stable").astype(np.int32)
        return np.array(sorted_positions(self.of(nodes)), np.int32)

    def sort(self, nodes: Ints) -> Ints:
        return nodes[self.order(nodes)]

    def ranks(self, nodes: Ints) -> Ints:
        """Numbers, in the shape of `nodes`, that compare as their keys do."""
        if nodes.size == 0 or nodes.max() < self._in_order:
            return nodes
        distinct, inverse = np.unique(nodes, return_inverse=True)
        rank = np.empty(len(distinct), np.int32)
        rank[self.order(distinct)] = np.arange(len(distinct))
        return rank[inverse].reshape(nodes.shape)

    def hashes(self) -> Hashes:
        """By id, 64 bits that depend on the key alone. Stored checksums rest on them."""
        first = len(self._integers)
        if not self._others:
            return self._integers.view(np.uint64)
        with _HASHING:
            if self._hashed < (count := len(self._others)):
                if len(self._hashes) < first + count:
                    self._hashes = np.resize(self._hashes, (first + count) * 5 // 4)
                    self._hashes[:first] = self._integers.view(np.uint64)
                new = self._others[self._hashed : count]
                self._hashes[first + self._hashed : first + count] = [_hash(key) for key in new]
                self._hashed = count
            return self._hashes


def _hash(key: Key) -> int:
    if isinstance(key, int):
        return key % 2**64
    return int.from_bytes(hashlib.blake2b(key.encode(errors="surrogatepass"), digest_size=8).digest())
