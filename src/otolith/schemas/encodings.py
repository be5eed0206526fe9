"""Bytes to text, for the encodings that Windows and spreadsheets write."""

import codecs
import re
from collections.abc import Iterator
from typing import IO

_CHUNK_BYTES = 1 << 20
_BYTE_ORDER_MARK = "\ufeff"
# Four letters in a row from beyond ASCII, or pairs led by a byte that Western text does not use.
_NOT_WESTERN = re.compile(rb"(?!(.)\1\1)[\xa1-\xff]{4}|([\x81-\x83].){2}", re.DOTALL)
_MARKED = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    """Files pasted together from several programs hold UTF-8 and Windows bytes side by side."""
    assert isinstance(error, UnicodeDecodeError)
    if _NOT_WESTERN.match(error.object, error.start):
        raise UnicodeError("it seems to be in a code page other than Windows-1252")
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("otolith_windows_1252", _as_windows_1252)


def _decoder(start: bytes, stated: str | None) -> codecs.IncrementalDecoder:
    marked = next((encoding for mark, encoding in _MARKED if start.startswith(mark)), None)
    if encoding := marked or stated:
        return codecs.getincrementaldecoder(encoding)()
    sample = start[:4096]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if sample[offset::2].count(0) > len(sample) / 4:
            return codecs.getincrementaldecoder(encoding)()
    return codecs.getincrementaldecoder("utf-8")("otolith_windows_1252")


def is_text_encoding(name: str) -> bool:
    """Whether Python knows `name` as an encoding of text, such as cp1250."""
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        return False
    return True


def decode(content: bytes) -> str:
    """The text of a whole file's `content`, without its byte-order mark.

    It is UTF-16 or UTF-32 if the mark says so, UTF-16 if many bytes are zero, and else UTF-8, in
    which stray bytes are taken for Windows-1252. Another code page raises `UnicodeError`.
    """
    return _decoder(content, None).decode(content, final=True).lstrip(_BYTE_ORDER_MARK)


def utf8_chunks(file: IO[bytes], stated: str | None) -> Iterator[bytes]:
    """The rest of `file` as UTF-8, without byte-order marks or the end-of-file mark of DOS.

    `stated` is the encoding that the user named, which a byte-order mark overrides. Without either,
    it is guessed as in `decode`.
    """
    chunk = file.read(_CHUNK_BYTES)
    decoder = _decoder(chunk, stated)
    while chunk:
        following = file.read(_CHUNK_BYTES)
        text = decoder.decode(chunk, final=not following).replace(_BYTE_ORDER_MARK, "")
        yield (text if following else text.rstrip("\x1a\0")).encode()
        chunk = following
