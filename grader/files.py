"""Reading text as people save it, and replacing files atomically."""

from __future__ import annotations

import codecs
import os
import re
from itertools import islice
from pathlib import Path

from grader.errors import GraderError

_NOT_UTF8 = r"[\udc80-\udcff]"
_WESTERN_PAGES = ("cp1252", "mac_roman", "cp850")
_OTHER_PAGES = ("cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp932", "cp949", "gb18030", "big5")
# Signs of the wrong code page: a rare symbol, three non-ASCII in a row, a capital inside a word, a sign among letters.
_ODD_IN_WESTERN = (
    r"[^\x00-\x7fÀ-ÿŠšŽžŒœ\xa0°º±²³µ·¼½¾–—‘’“”…•€£§≈]"
    r"|[^\x00-\x7f](?=[^\x00-\x7f]{2})|(?<=[^\x00-\x7f]{2})[^\x00-\x7f]"
    r"|(?<=[a-z])[À-ÖØ-ÞŠŽŒ]|(?<=\d)[À-ÖØ-öø-ÿ]|(?<=[a-z])[²³¼½¾±–—](?=[a-z]{3})"
)


def read_bytes(path: Path, limit_mb: int, what: str) -> bytes:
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
    if oddities[western] * 4 <= len(re.findall(rb"[\x80-\xff]", sample)):
        return western
    from charset_normalizer import from_bytes

    guess = from_bytes(sample, cp_isolation=[western, *_OTHER_PAGES]).best()
    return guess.encoding if guess else western


def with_line_feeds(text: str) -> str:
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: Path, limit_mb: int, what: str) -> str:
    """The file's text in any usual encoding, with every line end as a line feed."""
    return with_line_feeds(decode(read_bytes(path, limit_mb, what)))


def write_atomic(path: Path, content: str | bytes) -> None:
    """A reader sees the old file or the new one, never half of either."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            partial.write_bytes(content.encode(errors="replace") if isinstance(content, str) else content)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise GraderError(f"{path}: cannot write this file: {error.strerror}") from None
