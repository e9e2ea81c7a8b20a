"""From bytes to text: which encoding a file marks or plainly has, and what to say when it is in doubt."""

import codecs
import io
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, pairwise

from ._errors import LoadError, error_at
from ._western import is_western

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_XML_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_BYTE_ORDER_MARK = "\ufeff"
_DOS_END_OF_FILE = "\x1a"


def check_encoding(encoding: str) -> None:
    try:
        "a".encode(encoding)
    except (LookupError, TypeError, ValueError):
        raise LoadError(f"unknown encoding {encoding!r}; examples are 'utf-8' and 'cp1252'") from None


def _choose_encoding(head: bytes, requested: str | None) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if requested:
        return requested
    # UTF-16 without a mark: separators, digits and Latin letters have a zero in every other byte.
    even, odd = head[0:2048:2].count(0), head[1:2048:2].count(0)
    if max(even, odd) > max(8 * min(even, odd), len(head[:2048]) // 20):
        return "utf-16-be" if even > odd else "utf-16-le"
    # .NET often declares UTF-16 wrongly. A declaration that can be read as ASCII is not in UTF-16.
    if (declared := _XML_DECLARATION.match(head)) and not declared[1].lower().startswith(b"utf"):
        check_encoding(declared[1].decode())
        return declared[1].decode()
    return "utf-8"


def decode(
    name: str, chunks: Iterable[bytes], requested: str | None, note: Callable[[str], object]
) -> Iterator[tuple[int, str]]:
    """The text of `chunks`, piece by piece with the line each starts on. Every line ends in LF."""
    rest = iter(chunks)
    head = next(rest, b"")
    encoding = _choose_encoding(head, requested)
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(), translate=True)
    line = 1
    # Until the first byte that is not ASCII, unmarked text may as well be in the code page of Western Windows.
    undecided = encoding == "utf-8" and not requested and not head.startswith(codecs.BOM_UTF8)
    guessed, before = False, b""
    for chunk, after in pairwise(chain([head], rest, [b"", b""])):
        if undecided and not chunk.isascii():
            undecided, guessed = False, not _is_utf8(chunk + after[:3], final=len(after) < 3)
            if guessed:
                state = decoder.getstate()
                decoder = io.IncrementalNewlineDecoder(
                    codecs.getincrementaldecoder("cp1252")(), translate=True
                )
                decoder.setstate(state)
                note(f"{name} is not UTF-8, and was read as Western Windows text (cp1252).")
        try:
            if guessed and not is_western(before, chunk, after):
                (chunk + after[:3]).decode("utf-8")
                raise error_at(name, line, "the text is partly UTF-8 and partly in a code page")
            before = chunk
            text = decoder.decode(chunk, final=not chunk)
        except UnicodeDecodeError as error:
            raise _undecodable(name, line, error) from None
        except UnicodeError as error:
            raise error_at(name, line, f"the text is not {encoding}: {error}") from None
        if (zero := text.find("\0")) >= 0:
            cause = "a zero byte: this is not a text file, or it needs encoding='utf-16-le'"
            raise error_at(name, line + text.count("\n", 0, zero), cause)
        # Files that were joined end to end keep their marks in the middle.
        yield line, text.replace(_BYTE_ORDER_MARK, "").replace(_DOS_END_OF_FILE, "")
        line += text.count("\n")


def _is_utf8(data: bytes, *, final: bool) -> bool:
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data, final)
    except UnicodeDecodeError:
        return False
    return True


def _undecodable(name: str, line: int, error: UnicodeDecodeError) -> LoadError:
    before = error.object[: error.start].decode(error.encoding, "replace")
    line += len(re.findall(r"\r\n?|\n", before))
    if b"\0" in error.object and error.encoding == "utf-8":
        return LoadError(f"{name} is a binary file in no format that can be read")
    cause = f"the byte 0x{error.object[error.start]:02X} is not valid {error.encoding.upper()}."
    if error.encoding != "utf-8":
        return error_at(name, line, f"{cause} The file is damaged, or in another encoding.")
    start = re.split(r"[\r\n]", before)[-1][-20:]
    end = error.object[error.start : error.start + 20].splitlines()[0].decode("cp1252", "replace")
    advice = f"If it should read {start + end!r}, pass encoding='cp1252'; else name the file's code page."
    return error_at(name, line, f"{cause} {advice}")
