"""The few operations on RDDs that a build needs: compute on each part, exchange messages, and checkpoint.

Elements are whole NumPy arrays, never single edges, so Spark moves bytes and the kernels do the work.
"""

import functools
import gc
import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

_Value = TypeVar("_Value")
_Other = TypeVar("_Other")

_tags = itertools.count()
_checkpoints = ContextVar[set["Distributed[Any]"]]("checkpoints")  # those of this build that are not released


class Place(NamedTuple):
    number: int
    parts: int


class Distributed(Generic[_Value]):
    """Values on the executors. After a `send` there is one for each part.

    Its RDD holds pairs of a tag and a value. The tag tells values apart where `map` brings several together.
    """

    def __init__(self, rdd: Any, tag: int) -> None:
        self._rdd = rdd
        self._tag = tag

    @staticmethod
    def of(rdd: Any, read: Callable[[Iterator[Any]], Iterable[_Other]]) -> "Distributed[_Other]":
        """What `read` makes of each partition of an RDD."""
        tag = next(_tags)
        return Distributed(rdd.mapPartitions(lambda rows: ((tag, value) for value in read(rows))), tag)

    @property
    def parts(self) -> int:
        return int(self._rdd.getNumPartitions())

    def map(self, work: Callable[..., _Other], *others: "Distributed[Any]") -> "Distributed[_Other]":
        """``work(place, value, *values of the others)`` for each part."""
        tag, tags, parts = next(_tags), [each._tag for each in (self, *others)], self.parts

        def run(number: int, pairs: Iterator[tuple[int, Any]]) -> Iterator[tuple[int, _Other]]:
            values = dict(pairs)
            _settle_in()
            yield tag, work(Place(number, parts), *(values[each] for each in tags))

        # The union of RDDs with one partitioner joins them partition by partition, and moves nothing.
        together = functools.reduce(lambda rdd, other: rdd.union(other._rdd), others, self._rdd)
        return Distributed(together.mapPartitionsWithIndex(run, preservesPartitioning=True), tag)

    def send(
        self, post: Callable[[_Value], Iterable[tuple[int, _Other]]], parts: int | None = None
    ) -> "Distributed[list[_Other]]":
        """`post` gives pairs of a part and a message. Each part gets its messages in the order of senders."""
        tag = next(_tags)

        def stamp(number: int, pairs: Iterator[tuple[int, _Value]]) -> Iterator[tuple[int, Any]]:
            messages = itertools.chain.from_iterable(post(value) for _, value in pairs)
            return ((to, ((number, serial), message)) for serial, (to, message) in enumerate(messages))

        def gather(pairs: Iterator[tuple[int, Any]]) -> Iterator[tuple[int, list[_Other]]]:
            yield tag, [message for _, (_, message) in sorted(pairs, key=lambda pair: pair[1][0])]

        sent = self._rdd.mapPartitionsWithIndex(stamp).partitionBy(parts or self.parts, _itself)
        return Distributed(sent.mapPartitions(gather, preservesPartitioning=True), tag)

    def collect(self, work: Callable[[_Value], _Other]) -> list[_Other]:
        """Run a job, and bring the small answer of `work` for each value to the driver."""
        return list(self._rdd.map(lambda pair: work(pair[1])).collect())

    def checkpoint(self, work: Callable[[_Value], _Other]) -> list[_Other]:
        """Like `collect`, and keep the values: they are never computed again, whatever is lost."""
        from pyspark import StorageLevel

        _checkpoints.get(set()).add(self)
        self._rdd.persist(StorageLevel.MEMORY_AND_DISK)
        if self._rdd.context.getCheckpointDir():
            self._rdd.checkpoint()
        else:
            self._rdd.localCheckpoint()
        return self.collect(work)

    def release(self) -> None:
        """Give up a checkpoint from which nothing more will be computed, and delete its files.

        Spark would delete them only after a garbage collection in its driver, and only if it is configured to.
        """
        _checkpoints.get(set()).discard(self)
        self._rdd.unpersist()
        if folder := self._rdd.getCheckpointFile():
            context = self._rdd.context
            path = context._jvm.org.apache.hadoop.fs.Path(folder)
            path.getFileSystem(context._jsc.hadoopConfiguration()).delete(path, True)


@contextmanager
def releasing() -> Iterator[None]:
    """Release the checkpoints that are left at the end of the block, as after a failure."""
    from py4j.protocol import Py4JError

    held = set[Distributed[Any]]()
    token = _checkpoints.set(held)
    try:
        yield
    finally:
        _checkpoints.reset(token)
        for each in held:
            with suppress(Py4JError, OSError):  # Spark itself may be what has failed
                each.release()


@functools.cache
def _settle_in() -> None:
    """Exempt the objects that exist so far from garbage collection.

    Spark's Python workers collect garbage after each task, and scanning Numba's objects takes longer than a round.
    """
    gc.freeze()


def _itself(part: int) -> int:
    return part


def scattered(values: NDArray[Any], parts: int) -> NDArray[np.int32]:
    """A part for each 64-bit value, by Fibonacci hashing."""
    mixed = values.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(32)
    return (mixed * np.uint64(parts) >> np.uint64(32)).astype(np.int32)


def grouped(to: NDArray[Any], rows: NDArray[Any]) -> Iterator[tuple[int, NDArray[Any]]]:
    """Each part that occurs in `to`, with its rows in their order."""
    order = np.argsort(to.astype(np.uint16), kind="stable")  # a radix sort, at this width
    sizes = np.bincount(to)
    ends = np.cumsum(sizes)
    for part in np.flatnonzero(sizes).tolist():
        yield part, rows[order[ends[part] - sizes[part] : ends[part]]]


def stacked(messages: Sequence[NDArray[Any]], columns: int) -> NDArray[np.int64]:
    return np.concatenate([np.empty((0, columns), np.int64), *messages])
