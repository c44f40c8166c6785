"""From a file's bytes to its text.

UTF-8, UTF-16 and UTF-32 can be recognised. A legacy code page cannot, since nearly any bytes are
valid in nearly all of them. So one is assumed, and a note says how to choose another.
"""

import codecs
import re

from pcmgraph._support.messages import Message, Option, hint
from pcmgraph.errors import InputError

_BYTE_ORDER_MARKS = {  # UTF-32 comes first, since its mark starts with that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_SAMPLE = 2**16
_STRAY_BYTE = re.compile("[\udc80-\udcff]")  # a byte that is not UTF-8, as surrogateescape keeps it
_NOT_ASCII = re.compile("[^\x00-\x7f]")


def decode(content: bytes | str, encoding: str | None) -> tuple[str, list[str]]:
    """The text with plain line ends, and a note if its encoding had to be guessed."""
    text, notes = (content, []) if isinstance(content, str) else _decoded(content, encoding)
    text = text.replace("\ufeff", "").rstrip("\0\x1a")  # padding, and the end-of-file mark of DOS
    if "\0" in text:
        raise InputError("It is neither text nor a workbook. Save it as CSV or xlsx.")
    return text.replace("\r\n", "\n").replace("\r", "\n"), notes


def _decoded(content: bytes, encoding: str | None) -> tuple[str, list[str]]:
    encoding = encoding or _evident_encoding(content)
    if encoding is None:
        return _guessed(content)
    try:
        return content.decode(encoding), []
    except UnicodeDecodeError as error:
        raise InputError(
            Message(
                f"Byte {error.start + 1:,} is not valid {encoding}. Save the file as UTF-8.",
                hint(" Or name its encoding, as in ", Option("encoding", "cp1252")),
            )
        ) from None
    except (LookupError, TypeError, ValueError):
        raise InputError(
            f"{encoding!r:.40} is not a text encoding. Give one such as utf-8 or cp1252."
        ) from None


def _guessed(content: bytes) -> tuple[str, list[str]]:
    """Decode bytes that are not valid UTF-8, with a note that says how."""
    escaped = content.decode("utf-8", "surrogateescape")
    stray_bytes = len(_STRAY_BYTE.findall(escaped[:_SAMPLE]))
    not_ascii = len(_NOT_ASCII.findall(escaped[:_SAMPLE]))
    if not_ascii > 0 and 2 * stray_bytes <= not_ascii:  # at least half of them are valid UTF-8
        note = "The text is UTF-8 but for a few bytes, which were read as cp1252."
        return _STRAY_BYTE.sub(_as_cp1252, escaped), [note]
    code_page = _likely_code_page(content[:_SAMPLE])
    note = Message(
        f"The text is not UTF-8, and was read as {code_page}. If labels look wrong, choose ",
        Option("encoding", "cp1250"),
        " for Central Europe, or cp1251 (Cyrillic), cp1252 (Western), cp1253 (Greek), cp1254 "
        "(Turkish), gbk or big5 (Chinese), cp932 (Japanese) or cp949 (Korean).",
    )
    return content.decode(code_page, "backslashreplace"), [note]


def _evident_encoding(content: bytes) -> str | None:
    """The encoding, if the bytes leave no doubt about it."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    even, odd = content[0:_SAMPLE:2], content[1:_SAMPLE:2]
    for high_bytes, encoding in (odd, "utf-16-le"), (even, "utf-16-be"):
        # In UTF-16, every digit and separator has a high byte of 0. Other text has no zeros.
        if 4 * high_bytes.count(0) > len(high_bytes):
            return encoding
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _as_cp1252(stray: re.Match[str]) -> str:
    return stray[0].encode("utf-8", "surrogateescape").decode("cp1252", "backslashreplace")


def _likely_code_page(sample: bytes) -> str:
    """Choose between Cyrillic and Western text.

    A Western word has an accented letter here and there. In a Cyrillic word, no letter is ASCII.
    """
    in_words = sum(map(len, re.findall(rb"[\xc0-\xff]{3,}", sample)))
    return "cp1251" if 2 * in_words > len(re.findall(rb"[\xc0-\xff]", sample)) else "cp1252"
