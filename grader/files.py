"""Reading text as people save it, and replacing files atomically."""

from __future__ import annotations

import codecs
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice
from pathlib import Path

from grader.errors import GraderError

_NOT_UTF8 = r"[\udc80-\udcff]"
_WESTERN_PAGES = ("cp1252", "mac_roman", "cp850")
_LATIN_PAGES = ("cp1250", "cp1254")
_OTHER_PAGES = ("cp1251", "cp1253", "cp1255", "cp1256")
# Almost any two bytes are some character in an East Asian code page, but few are its everyday ones.
_EVERYDAY_PAIRS = {
    "cp949": rb"[\xa1\xb0-\xc8][\xa1-\xfe]",
    "gb18030": rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]",
    "big5": rb"[\xa1\xa4-\xc6][\x40-\x7e\xa1-\xfe]",
    "cp932": rb"[\x81-\x83\x88-\x98][\x40-\xfc]",
}
# Signs of the wrong code page: a rare symbol, three non-ASCII in a row, a capital inside a word, a sign among letters.
_ODD_IN_WESTERN = (
    r"[^\x00-\x7fÀ-ÿŠšŽžŒœ\xa0°º±²³µ·¼½¾–—‘’“”…•€£§≈]"
    r"|[^\x00-\x7f](?=[^\x00-\x7f]{2})|(?<=[^\x00-\x7f]{2})[^\x00-\x7f]"
    r"|(?<=[a-z])[À-ÖØ-ÞŠŽŒ]|(?<=\d)[À-ÖØ-öø-ÿ]|(?<=[a-z])[²³¼½¾±–—](?=[a-z]{3})"
)


Stamp = tuple[int, ...]
_reads: ContextVar[dict[Path, Stamp]] = ContextVar("reads")


def stamp(path: Path) -> Stamp:
    """Differs once the file is written, replaced, made or deleted."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return ()
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino


@contextmanager
def noting_reads(read: dict[Path, Stamp]) -> Iterator[None]:
    """Adds each file that is looked for meanwhile, as it was just before the first time."""
    token = _reads.set(read)
    try:
        yield
    finally:
        _reads.reset(token)


def note_read(path: Path) -> None:
    if (read := _reads.get(None)) is not None and path not in read:
        read[path] = stamp(path)


def read_bytes(path: Path, limit_mb: int, what: str) -> bytes:
    note_read(path)
    limit = limit_mb * 1_000_000
    try:
        with path.open("rb") as file:
            # A pipe reports no size, so the read is bounded as well.
            data = None if os.fstat(file.fileno()).st_size > limit else file.read(limit + 1)
    except OSError as error:
        raise GraderError(f"{path}: cannot read this {what}: {error.strerror}") from None
    if data is None or len(data) > limit:
        raise GraderError(f"{path}: this {what} is over the limit of {limit_mb} MB")
    return data


def decode(data: bytes) -> str:
    """Text in any usual encoding. A byte that means nothing becomes U+FFFD, and costs only its own word."""
    if encoding := _wide_encoding(data):
        return data.decode(encoding, errors="replace").lstrip("\ufeff")
    try:
        return data.decode().lstrip("\ufeff")
    except UnicodeDecodeError:
        text = data.decode(errors="surrogateescape")
    if len(re.findall(r"[^\x00-\x7f\udc80-\udcff]", text)) >= len(re.findall(_NOT_UTF8, text)):
        # UTF-8 with a few characters pasted in from a Windows file.
        mended = re.sub(_NOT_UTF8, lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace"), text)
        return mended.lstrip("\ufeff")
    data = data.removeprefix(codecs.BOM_UTF8)
    return data.decode(_code_page(data), errors="replace")


def _wide_encoding(data: bytes) -> str | None:
    """UTF-32 or UTF-16, known by a byte-order mark or by where the zero bytes of Latin text fall."""
    head = data[:4096]
    for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        letter = "a".encode(encoding)
        zeros = [head[offset :: len(letter)].count(0) > len(head) / len(letter) / 2 for offset in range(len(letter))]
        if head.startswith("\ufeff".encode(encoding)) or zeros == [byte == 0 for byte in letter]:
            return encoding
    return None


def _code_page(data: bytes) -> str:
    """A few accents and unit signs are too little for statistics, so the Western code pages are tried first."""
    sample = b"\n".join(islice((line for line in data.splitlines() if not line.isascii()), 200))[:50_000]
    oddities = {page: len(re.findall(_ODD_IN_WESTERN, sample.decode(page, "replace"))) for page in _WESTERN_PAGES}
    western = min(oddities, key=oddities.__getitem__)
    if oddities[western] * 4 <= _not_ascii(sample):
        return western
    if eastern := _eastern_page(sample):
        return eastern
    # A word in the Latin alphabet has some plain letters in it.
    is_latin = not re.search(rb"(?<![A-Za-z\x80-\xff])[\xc0-\xff]{4,}(?![A-Za-z\x80-\xff])", sample)
    pages = [*(western, *_LATIN_PAGES) * is_latin, *_OTHER_PAGES]
    from charset_normalizer import from_bytes

    guess = from_bytes(sample, cp_isolation=pages).best()
    return guess.encoding if guess else pages[0]


def _eastern_page(sample: bytes) -> str | None:
    rare = {page: _not_ascii(re.sub(pair, b"", sample)) for page, pair in _EVERYDAY_PAIRS.items()}
    # All Korean is everyday Chinese too, byte for byte, but most Koreans have one of a few family names.
    if not re.search("[김이박최정강조윤장임한오서신권황안송전홍]", sample.decode("cp949", "replace")):
        del rare["cp949"]
    page = min(rare, key=rare.__getitem__)
    return page if rare[page] * 5 <= _not_ascii(sample) else None


def _not_ascii(data: bytes) -> int:
    return len(re.findall(rb"[\x80-\xff]", data))


def with_line_feeds(text: str) -> str:
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: Path, limit_mb: int, what: str) -> str:
    """The file's text in any usual encoding, with every line end as a line feed."""
    return with_line_feeds(decode(read_bytes(path, limit_mb, what)))


def as_bytes(content: str | bytes) -> bytes:
    return content.encode(errors="replace") if isinstance(content, str) else content


def holds(path: Path, content: bytes) -> bool:
    """Whether the file is there with just this in it."""
    try:
        return path.stat().st_size == len(content) and path.read_bytes() == content
    except OSError:
        return False


def write_atomic(path: Path, content: str | bytes) -> None:
    """A reader sees the old file or the new one, never half of either."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            partial.write_bytes(as_bytes(content))
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        help = "; close it if it is open" * (isinstance(error, PermissionError) and os.path.isfile(path))
        raise GraderError(f"{path}: cannot write this file: {error.strerror}{help}") from None
