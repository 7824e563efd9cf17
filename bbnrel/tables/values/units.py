"""What a header or a cell says about its numbers: thousands, a currency, per cent."""

from __future__ import annotations

import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from bbnrel import locales
from bbnrel.tables.headers.texts import MAX_HEADER_LENGTH, is_east_asian, key

_POWERS = {
    "hundred": 2,
    "thousand": 3,
    "ten_thousand": 4,
    "hundred_thousand": 5,
    "million": 6,
    "ten_million": 7,
    "hundred_million": 8,
    "billion": 9,
}
_SHARES = {"percent": 100.0, "per_mille": 1000.0, "ppm": 1e6}
# A number, a word or a sign. "T&M" and "won't" are one word each, and hold no multiplier.
_TOKEN = re.compile(
    r"[0-9](?:[0-9,.'’ ^]*[0-9]|e[0-9])?(?:'?s\b)?|(?:[^\W\d_]|&|(?<=n)['’](?=t))+|[^\s._'’-]"
)
_ROUND_NUMBER = re.compile(r"1?(000|0000|000000)s?|(?:10\^|1e)([3469])")
_OPENING, _CLOSING = tuple("([【"), tuple(")]】")
_BEFORE_A_MULTIPLE = (*_OPENING, "x", "×", "*", ",", ":")


class Unit(NamedTuple):
    """A power of ten, and the currencies that may be meant: several for "$", none if unsaid.

    `unclear` is a word that may or may not multiply the numbers. `per` says that they are
    stated per thousand or per million of something.
    """

    power: int = 0
    currencies: frozenset[str] = frozenset()
    unclear: str = ""
    per: bool = False


class _Words(NamedTuple):
    powers: dict[str, int]
    currencies: dict[str, frozenset[str]]
    short: set[str]
    unclear: set[str]
    per: set[str]
    fillers: set[str]
    east_asian: re.Pattern[str]


def _plain(term: str) -> str:
    """As `key`, which would drop the currency signs."""
    return "".join(key(piece) or piece for piece in re.findall(r"\w+|[^\w\s.]", term))


@cache
def _terms(name: str) -> set[str]:
    return set(map(_plain, locales.terms("amounts.words", name)))


@cache
def _words() -> _Words:
    powers = {term: power for name, power in _POWERS.items() for term in _terms(name)}
    currencies: dict[str, frozenset[str]] = {}
    for code, terms in locales.section("amounts.currencies").items():
        for term in map(_plain, (code, *terms)):
            currencies[term] = currencies.get(term, frozenset()) | {code.upper()}

    def any_of(terms: set[str]) -> str:
        return "|".join(sorted(filter(is_east_asian, terms), key=len, reverse=True))

    counted = any_of({*currencies, *_terms("pieces")})
    east_asian = re.compile(rf"({any_of(set(powers))})({counted}|\b)")
    short, unclear, per, fillers = map(_terms, ("short", "unclear", "per", "fillers"))
    return _Words(powers, currencies, short, unclear, per, fillers, east_asian)


def _tokens(text: str) -> list[str]:
    """Split a text so that each multiplier and each currency stands alone, as in "T EUR"."""
    known = _words()
    text = re.sub("(?=[³⁴⁶⁹])", "^", text[:MAX_HEADER_LENGTH])
    text = known.east_asian.sub(r" \1 \2 ", unicodedata.normalize("NFKC", text))
    tokens: list[str] = []
    for typed in _TOKEN.findall(text.replace("_", " ").casefold()):
        token = typed
        if typed.isalpha():
            token = key(typed)
        if tokens and not token.isalpha() and tokens[-1] + token in known.currencies:
            tokens[-1] += token
        else:
            tokens += _taken_apart(token)
    return tokens


def _taken_apart(word: str) -> list[str]:
    known = _words()
    if word in known.currencies or word in known.powers or len(word) > 12:
        return [word]
    for cut in range(1, len(word)):
        left, right = word[:cut], word[cut:]
        if left in known.powers and right in known.currencies:
            return [left, right]
        # "USDm" is millions, and "RPM" is no millions of rupiah.
        if len(left) > 2 and left in known.currencies and right in known.powers:
            return [left, right]
    return [word]


def _round_number(token: str) -> int:
    """The power of ten of 1,000, '000s or 10^6, and 0 for any other token."""
    found = _ROUND_NUMBER.fullmatch(re.sub("[,.'’ ]", "", token))
    if not found:
        return 0
    return len(found[1] or "") or int(found[2])


@lru_cache(maxsize=1024)
def header_amount(header: str) -> Unit:
    """Read a header such as "Cost (k€)", "Kosten in TEUR", "Volume ('000)" or "費用(万円)"."""
    known, tokens = _words(), _tokens(header)
    currencies = frozenset().union(*(known.currencies.get(token, ()) for token in tokens))
    powers, unclear, per = set(), "", False
    for at, token in enumerate(tokens):
        before, after = ["", *tokens][at], [*tokens, ""][at + 1]
        phrases = {before + token, token + after} - {token}
        in_phrase = max((known.powers.get(phrase, 0) for phrase in phrases), default=0)
        power = in_phrase or known.powers.get(token) or _round_number(token)
        if token in known.currencies or not (power or token in known.unclear):
            continue
        following = next((word for word in tokens[at + 1 :] if word not in known.fillers), "")
        beside_money = before in known.currencies or following in known.currencies
        is_short = token in known.short and not in_phrase
        if before in known.per or (before == "/" and following not in known.currencies):
            per = per or not is_short
        elif not power:
            unclear = token
        elif is_short and not beside_money:
            is_introduced = before in _OPENING or before in known.fillers
            if token == "k" and is_introduced:
                powers.add(power)
            elif (is_introduced or token == "k") and after in ("", *_CLOSING):
                unclear = token
        elif token[0] == "1" and not _introduces_multiple(before):
            # "Cost above 1000 €" is no column of thousands.
            unclear = token
        else:
            powers.add(power)
    if len(powers) > 1:
        return Unit(0, currencies, header, per)
    return Unit(max(powers, default=0), currencies, unclear, per)


def _introduces_multiple(token: str) -> bool:
    known = _words()
    return token in (*_BEFORE_A_MULTIPLE, "/") or token in known.fillers | known.currencies.keys()


@lru_cache(maxsize=1024)
def cell_amount(before: str, after: str) -> Unit | None:
    """Read what stands round a number, as in "$1.2m"; None if any of it is no unit of money."""
    known = _words()
    tokens = _tokens(f"{before} {after}")
    powers, named = [], []
    for token, following in zip(tokens, [*tokens[1:], ""], strict=False):
        # Signs such as "CN¥" are too many to list.
        is_prefix = len(token) < 3 and token.isalpha() and not following.isalpha()
        if token in known.currencies:
            named.append(known.currencies[token])
        elif token in known.powers:
            powers.append(token)
        elif following not in known.currencies or not (is_prefix or token in known.fillers):
            return None
    if not powers:
        if not named:
            return None
        return Unit(0, frozenset.intersection(*named) or frozenset.union(*named))
    if len(powers) > 1 or (before and not named):
        return None
    # With no currency, "5 m" may be metres, and "5 t" tonnes.
    if not named and powers[0] in known.short and after.strip() not in ("k", "K", "M"):
        return None
    return Unit(known.powers[powers[0]], frozenset().union(*named))


def is_unit(text: str) -> bool:
    """Whether a text is a unit and no more: "in TEUR" or "%", but not "5-10 k€" or "1000"."""
    if text.isdigit():
        return text == "000"
    known = _words()
    words = {*known.powers, *known.currencies, *known.fillers, "x"}.union(*map(_terms, _SHARES))
    return all(token in words or _round_number(token) for token in _tokens(text))


@lru_cache(maxsize=1024)
def without_unit(header: str) -> str:
    """The name in a header such as "Kosten in TEUR" or "Efficiency in percent"."""
    spaced = _words().east_asian.sub(r" \1\2", header[:MAX_HEADER_LENGTH])
    words = re.split(r"[\s_/]+", spaced.strip())
    while len(words) > 1 and is_unit(words[-1]):
        # A lone letter more often tells two columns apart, as in "Cost B".
        if len(words[-1]) == 1 and words[-1].isalpha() and len(words) == len(header.split()):
            break
        words.pop()
    return " ".join(words)


@lru_cache(maxsize=1024)
def header_share(header: str) -> float | None:
    """100 if a header says per cent, 1,000 if per mille, a million if ppm, and else None."""
    text = unicodedata.normalize("NFKC", header[:MAX_HEADER_LENGTH])
    # The 95% of "Rate (95% bound)" is no unit, but that of "(0-100%)" is.
    text = re.sub(r"(?<![0-9.,])(?!100)[0-9][0-9.,]* ?%", " ", text)
    words = re.findall(r"[^\W\d_]+|[%‰]", re.sub("(?<=[a-z])(?=[A-Z])", " ", text))
    words = [key(word) or word for word in words]
    runs = {"".join(words[at : at + size]) for at in range(len(words)) for size in (1, 2, 3)}
    for name, whole in _SHARES.items():
        for term in _terms(name):
            if term in runs or (is_east_asian(term) and term in text):
                return whole
    return None
