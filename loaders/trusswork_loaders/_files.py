"""The one place that reads files: it decompresses, decodes, keeps to the limits and reports progress."""

import bz2
import gzip
import io
import lzma
import os
import re
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

from ._encoding import check_encoding, decode
from ._errors import LoadError, error_at
from ._limits import MAX_LINE_CHARACTERS, MAX_RECORDS_PER_BYTE, Expansion

Progress = Callable[[int, int], object]
Block = tuple[int, str]
"""The number of the line that a stretch of text starts on, and that text."""

# Small enough that the arrays made from one chunk stay in the processor's cache.
CHUNK_BYTES = 2**18
# A file that unpacks to no more than this many times its size is within every limit on expansion.
_USUAL_EXPANSION = MAX_RECORDS_PER_BYTE

_DECOMPRESSORS: dict[tuple[bytes, ...], Callable[[IO[bytes]], Any]] = {
    (b"\x1f\x8b",): gzip.open,
    tuple(b"BZh%d1AY&SY" % level for level in range(1, 10)): bz2.open,
    (b"\xfd7zXZ\0",): lzma.open,
}
_COMPRESSED_SUFFIXES = (".gz", ".bz2", ".xz")
_TABLES = ".csv", ".tsv", ".xlsx", ".parquet"


def as_path(source: str | os.PathLike[str]) -> Path:
    name = os.fspath(source)
    if not name or "://" in name:
        raise LoadError(f"{name!r} is not the path of a file or a folder on this machine")
    return Path(name).expanduser() if name.startswith("~/") else Path(name)


def plain_name(path: Path) -> Path:
    """The name of a file without the suffix of its compression."""
    return Path(path.stem if path.suffix.lower() in _COMPRESSED_SUFFIXES else path.name)


def is_ignored(name: str) -> bool:
    """Whether a file is hidden, a lock file of Office, or a note for the reader such as README.md."""
    if re.match(r"(readme|licen[sc]e)(?![a-z])", name, re.IGNORECASE):
        return plain_name(Path(name)).suffix.lower() not in _TABLES
    return name.startswith((".", "~$"))


def visible_files(folder: Path) -> list[Path]:
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        raise LoadError(f"cannot read {folder}: {error.strerror}") from error
    return [path for path in paths if path.is_file() and not is_ignored(path.name)]


@dataclass
class Files:
    """The files of one load, which share an encoding and a progress report."""

    encoding: str | None = None
    progress: Progress | None = None
    notes: dict[str, None] = field(default_factory=dict)
    """Notes for the user on the encodings that were guessed."""
    measured: set[Path] = field(default_factory=set)
    """The compressed files that have passed the check for decompression bombs."""
    _sizes: dict[Path, int] = field(default_factory=dict)
    _done: dict[Path, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.encoding is not None:
            check_encoding(self.encoding)

    def open(self, path: Path) -> "File":
        """Add a file to the load. Its size counts towards the total from now on."""
        try:
            self._sizes[path] = path.stat().st_size
        except (OSError, ValueError) as error:
            raise LoadError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from error
        if not path.is_file():
            raise LoadError(f"cannot read {path}: it is not a regular file")
        return File(path, self._sizes[path], self)

    def advance(self, path: Path, position: int) -> None:
        if self.progress and position > self._done.get(path, 0):
            self._done[path] = position
            self.progress(sum(self._done.values()), sum(self._sizes.values()))

    def complete(self) -> None:
        for path, size in self._sizes.items():
            self.advance(path, size)


@dataclass(frozen=True)
class File:
    """One file, which can be read from its start any number of times."""

    path: Path
    size: int
    files: Files

    @property
    def name(self) -> str:
        return self.path.name

    @property
    def suffix(self) -> str:
        return plain_name(self.path).suffix.lower()

    def sibling_path(self, suffix: str) -> Path | None:
        """The file beside this one that differs in its suffix, compressed or not."""
        name = plain_name(self.path).stem + suffix
        paths = (self.path.with_name(name + ending) for ending in ("", *_COMPRESSED_SUFFIXES))
        return next((path for path in paths if path.is_file()), None)

    def sibling(self, suffix: str) -> "File | None":
        path = self.sibling_path(suffix)
        return self.files.open(path) if path else None

    def chunks(self) -> Iterator[bytes]:
        """The decompressed bytes."""
        unpacked = 0
        for chunk, position in self._read():
            unpacked += len(chunk)
            if unpacked > _USUAL_EXPANSION * position and self.path not in self.files.measured:
                # Unpacking is far quicker than parsing, so a bomb is found before any more of it is parsed.
                expansion = Expansion(self.name, self.size)
                for each, _ in self._read():
                    expansion.add(each)
                self.files.measured.add(self.path)
            yield chunk
            self.files.advance(self.path, position)

    def _read(self) -> Iterator[tuple[bytes, int]]:
        try:
            with self.path.open("rb") as raw:
                magic = raw.peek(10)
                openers = (opener for marks, opener in _DECOMPRESSORS.items() if magic.startswith(marks))
                with next(openers, lambda plain: plain)(raw) as stream:
                    while chunk := stream.read(CHUNK_BYTES):
                        yield chunk, raw.tell()
        except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
            cause = getattr(error, "strerror", None) or f"it is damaged or cut short ({error})"
            raise LoadError(f"cannot read {self.path}: {cause}") from error

    def head(self) -> bytes:
        """The first decompressed bytes."""
        return next(self.chunks(), b"")

    def seekable(self) -> IO[bytes]:
        """The decompressed bytes, for a library that jumps about in them. The caller closes them."""
        raw = self.path.open("rb")
        if raw.peek(10)[:10] == self.head()[:10]:
            return raw
        raw.close()
        return io.BytesIO(b"".join(self.chunks()))

    def text(self) -> Iterator[Block]:
        """The text, in pieces that may end anywhere."""
        return decode(self.name, self.chunks(), self.files.encoding, self.files.notes.setdefault)

    def text_head(self) -> str:
        """The first piece of the text, from its first character that is not blank."""
        return next(self.text())[1].lstrip()

    def blocks(self) -> Iterator[Block]:
        """The text, in pieces of whole lines."""
        line, unfinished = 1, ""
        for line, text in self.text():
            whole, newline, rest = text.rpartition("\n")
            if newline:
                yield line, unfinished + whole + newline
                unfinished = ""
            unfinished += rest
            if len(unfinished) > MAX_LINE_CHARACTERS:
                raise error_at(self.name, line, f"the line is over {MAX_LINE_CHARACTERS:,} characters long")
        if unfinished:
            yield line + text.count("\n"), unfinished + "\n"

    def lines(self) -> Iterator[tuple[int, str]]:
        """The number and the stripped text of each line that is not blank."""
        for first, block in self.blocks():
            for number, line in enumerate(block.split("\n"), first):
                if stripped := line.strip():
                    yield number, stripped
