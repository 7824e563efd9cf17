"""Bytes to text, in whatever encoding a program saved them."""

from __future__ import annotations

import codecs
import re
import unicodedata

from bbnrel.errors import InputError, InputWarning, Place, quote
from bbnrel.files.reading import Source
from bbnrel.options import option

# UTF-32 goes first, as its mark begins like that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def decode(
    source: Source, *, encoding: str | None = None, has_option: bool = True
) -> tuple[str, list[InputWarning]]:
    """Give the file's text in normal form C, with a warning if its encoding had to be guessed.

    A byte-order mark goes before `encoding`. Raises InputError if the bytes are not text.
    A reader through which the user cannot give an encoding says so with `has_option`.
    """
    data = source.data
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    known = marked or encoding or _wide_encoding(data)
    warnings: list[InputWarning] = []
    remedy = "save the file again as UTF-8"
    if has_option:
        remedy += f", or give {option('encoding')}"
    if known and (known != "utf-8" or encoding):
        text = _decode_as(source, known, remedy)
    else:
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError as error:
            _refuse_binary(data.decode("latin-1"), source)
            text, warnings = _guess(source, error.start, f"If that is wrong, {remedy}")
    # Files that were joined end to end have a mark in the middle.
    text = text.replace("\ufeff", "").rstrip("\0")
    _refuse_binary(text, source)
    return unicodedata.normalize("NFC", text), warnings


def _wide_encoding(data: bytes) -> str | None:
    """Know UTF-16 or UTF-32 with no mark by where its zero bytes stand."""
    head = data[:4096].rstrip(b"\0")
    if head.count(0) * 20 <= len(head):
        return None
    if not any(head[2::4]) and not any(head[3::4]):
        return "utf-32-le"
    if not any(head[0::4]) and not any(head[1::4]):
        return "utf-32-be"
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if odd > 4 * even:
        return "utf-16-le"
    if even > 4 * odd:
        return "utf-16-be"
    return None


def _decode_as(source: Source, encoding: str, remedy: str) -> str:
    try:
        return source.data.decode(encoding)
    except UnicodeDecodeError as error:
        line = source.data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(
            f"The text is not valid {encoding}",
            Place(source.name, line=line),
            remedy[0].upper() + remedy[1:],
        ) from None
    except (LookupError, ValueError):
        raise InputError(
            f"There is no encoding {quote(encoding)}",
            mend="Give a name such as utf-8, cp1252, cp1251, gb18030, cp932 or cp949",
        ) from None


def _refuse_binary(text: str, source: Source) -> None:
    if "\0" in text.rstrip("\0"):
        raise InputError(
            "This is not a text file, or it is damaged: it holds zero bytes",
            Place(source.name, line=text.count("\n", 0, text.index("\0")) + 1),
            "Check that it is the right file, and save it again",
        )


def _guess(source: Source, first_bad: int, mend: str) -> tuple[str, list[InputWarning]]:
    from bbnrel.files.code_pages import likeliest_code_page

    data = source.data.removeprefix(codecs.BOM_UTF8)
    place = Place(source.name, line=source.data.count(b"\n", 0, first_bad) + 1)
    escaped = data.decode("utf-8", "surrogateescape")
    runs = re.findall(r"[^\0-\x7f]+", escaped[:1_000_000])
    broken = sum(bool(re.search("[\udc80-\udcff]", run)) for run in runs)
    if len(runs) >= 2 * broken:
        # Lines of another encoding were pasted into UTF-8.
        strays = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}
        problem = "The text is UTF-8 with stray bytes, which are read as cp1252"
        return escaped.translate(strays), [InputWarning(problem, place, mend)]
    name = likeliest_code_page(data)
    text = data.decode(name, "replace")
    word = re.search(r"\w{0,20}[^\0-\x7f]\w{0,20}", text)
    problem = f"The text is not UTF-8 and is read as {name}, as in {quote(word and word[0])}"
    return text, [InputWarning(problem, place, mend)]
