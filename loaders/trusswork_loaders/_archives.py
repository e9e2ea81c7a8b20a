"""Zip and tar archives, which are unpacked into a temporary folder and read as that folder."""

import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import IO

from ._errors import LoadError
from ._files import CHUNK_BYTES, File, Files, is_ignored
from ._limits import MAX_ARCHIVE_MEMBERS, Expansion, check_expansion

ZIP_MAGIC = b"PK\x03\x04"

# RuntimeError is how zipfile reports a password or an unknown method.
_DAMAGE = (zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError)


def is_tar(head: bytes) -> bool:
    return head[257:263] in (b"ustar\0", b"ustar ") and b"\0" in head[:257]


def open_zip(file: File, stream: IO[bytes]) -> zipfile.ZipFile:
    """The archive in `stream`, after checking that it is not a decompression bomb."""
    try:
        archive = zipfile.ZipFile(stream)
    except _DAMAGE as error:
        raise LoadError(f"{file.name} is a damaged zip file: {error}") from error
    # zipfile stops at the size that a member declares. But only for deflate does it bound the output of each read.
    check_expansion(file.name, file.size, sum(member.file_size for member in archive.infolist()))
    if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in archive.infolist()):
        raise LoadError(f"{file.name} uses a zip method other than deflate; unpack it first")
    return archive


def unpack(file: File, folder: Path) -> None:
    """Write the regular files of an archive into `folder`, side by side whatever their paths were."""
    written, expansion = 0, Expansion(file.name, file.size)
    try:
        with file.seekable() as stream:
            for count, (path, member) in enumerate(_members(file, stream), 1):
                if count > MAX_ARCHIVE_MEMBERS:
                    raise LoadError(f"{file.name} holds over {MAX_ARCHIVE_MEMBERS:,} files")
                name = PurePosixPath(path.replace("\\", "/").replace(":", "_")).name
                if not name or is_ignored(name):
                    continue
                if (folder / name).exists():
                    raise LoadError(f"{file.name} holds two files named {name}; unpack it and choose one")
                with (folder / name).open("wb") as target:
                    while chunk := member.read(CHUNK_BYTES):
                        written += target.write(chunk)
                        check_expansion(file.name, file.size, written)
                # A member may be compressed in its turn, and the limit holds for both layers together.
                for chunk in Files().open(folder / name).chunks():
                    expansion.add(chunk)
    except _DAMAGE as error:
        raise LoadError(f"cannot unpack {file.name}: {error}") from error


def _members(file: File, stream: IO[bytes]) -> Iterator[tuple[str, IO[bytes]]]:
    if file.head().startswith(ZIP_MAGIC):
        archive = open_zip(file, stream)
        for entry in archive.infolist():
            if not entry.is_dir():
                with archive.open(entry) as zipped:
                    yield entry.filename, zipped
        return
    with tarfile.open(fileobj=stream, mode="r:") as tar:
        for info in tar:
            if info.isfile() and (member := tar.extractfile(info)):
                yield info.name, member
