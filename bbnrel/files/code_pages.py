"""Guess the code page of text that is not Unicode.

A small table has too little prose for a statistical detector, which takes French for Baltic and
Korean for Chinese. So each common code page is first asked whether the signs that it makes of the
bytes are everyday ones in its own languages, and the detector is left the rest.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from string import ascii_letters

SAMPLE_BYTES = 20_000
PLAUSIBLE = 0.7

_SIGNS = "\xa0€£¥§©®°±²³µ·×÷–—‘’‚“”„•…«»¿¡ºª¼½¾‰™№Øø´"
# The signs that may stand between two letters.
_JOINERS = "’´\xa0–—×·"
_WESTERN = "àáâãäåæçèéêëíîïñòóôõöøùúûüßœì"
_CENTRAL = "áäąâăćčçďéěęíîĺľłńňóôöőŕřśşšťţúůüűýźżž"
_TURKISH = "çğıİöşüâî"
# In Russian these letters make up nine tenths of any text, and likewise in Greek.
_CYRILLIC = "оеаинтсрвлкмдпуяызьбгчі"
_GREEK = "αοιετσνηυρπκμλςάέίόήωγδ"


def _latin(letters: str, text: str) -> float:
    """Accented letters stand alone or in pairs, in words whose case is regular."""
    everyday = letters + letters.upper()
    good = total = 0.0
    for run in re.finditer(r"[^\0-\x7f]+", text):
        before, after = text[run.start() - 1 : run.start()], text[run.end() : run.end() + 1]
        inside_word = before.isalpha() and after.isalpha()
        total += len(run[0])
        if len(run[0]) > 3 and not inside_word:
            continue
        for sign in run[0]:
            if sign in everyday:
                good += _letter_merit(sign, before, after)
            elif sign in _JOINERS or (sign in _SIGNS and not inside_word):
                good += 1
            elif sign in _SIGNS:
                good += 0.5
    return good / (total or 1)


def _letter_merit(letter: str, before: str, after: str) -> float:
    if letter.isupper() and before.islower():
        return 0.3
    stands_alone = not (before + after).strip(" ,;\t\r\n")
    if stands_alone:
        return 0.9
    return 1


def _alphabet(frequent: str, text: str) -> float:
    """Words of another alphabet hold no Latin letters, and no capital follows a small letter."""
    good = total = 0.0
    for word in re.findall(r"[A-Za-z]*(?:[^\0-\x7f]+[A-Za-z]*)+", text):
        signs = [sign for sign in word if not sign.isascii()]
        total += len(signs)
        regular_case = word[1:].islower() or word.isupper() or len(word) == 1
        if len(signs) < len(word) or not regular_case:
            continue
        usual = sum(sign in frequent or sign in _SIGNS for sign in word.lower())
        letters = sum(map(str.isalpha, word))
        merit = max(usual, (usual + letters) / 2)
        if word.isupper():
            merit *= 0.9
        good += merit
    return good / (total or 1)


def _ideographic(standard: str, everyday: bytes, text: str) -> float:
    """East Asian standards put their punctuation and everyday characters in rows of their own."""
    good = total = 0.0
    for run in re.findall(r"[A-Za-z]?[^\0-\x7f]+", text):
        signs = run.lstrip(ascii_letters)
        total += len(signs)
        usual = sum(bool(re.match(everyday, sign.encode(standard, "replace"))) for sign in signs)
        if len(signs) == 1:
            # An accented letter and its neighbour also make one character.
            good += usual / 2
        else:
            good += usual
    return good / (total or 1)


_japanese = partial(_ideographic, "euc_jp", rb"[\xa1-\xa5\xb0-\xcf]|\x8e\xde")
# On a tie the earlier one wins. Korean bytes are also everyday Chinese, but not the reverse.
_JUDGES: dict[str, Callable[[str], float]] = {
    "cp1252": partial(_latin, _WESTERN),
    "cp1250": partial(_latin, _CENTRAL),
    "cp1254": partial(_latin, _TURKISH),
    "cp850": partial(_latin, _WESTERN),
    "mac_roman": partial(_latin, _WESTERN),
    "cp949": partial(_ideographic, "euc_kr", rb"[\xa1-\xa3\xb0-\xc8]"),
    "gb18030": partial(_ideographic, "gb2312", rb"[\xa1-\xa3\xb0-\xd7]"),
    "cp932": _japanese,
    "euc_jp": _japanese,
    "cp950": partial(_ideographic, "big5", rb"[\xa1\xa2\xa4-\xc6]"),
    "cp1251": partial(_alphabet, _CYRILLIC),
    "koi8_r": partial(_alphabet, _CYRILLIC),
    "cp866": partial(_alphabet, _CYRILLIC),
    "cp1253": partial(_alphabet, _GREEK),
}


def likeliest_code_page(data: bytes) -> str:
    """Name the code page in which these bytes make the most ordinary text."""
    lines = (line for line in data.splitlines() if not line.isascii())
    sample = b"\n".join(lines)[:SAMPLE_BYTES]
    merits = {}
    for name, judge in _JUDGES.items():
        # The last character may be cut in two.
        text = (sample + b"\n").decode(name, "replace")
        merits[name] = 0.0
        if "\ufffd" not in text[:-2]:
            merits[name] = judge(text)
    best = max(merits, key=merits.__getitem__)
    if merits[best] >= PLAUSIBLE:
        return best
    from charset_normalizer import from_bytes

    found = from_bytes(sample, cp_exclusion=["utf_16", "utf_16_be", "utf_16_le"]).best()
    if found and found.coherence:
        return found.encoding
    return best
