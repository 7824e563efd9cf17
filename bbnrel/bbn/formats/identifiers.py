"""Ids and states respelt for a format that allows only some characters."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable

from bbnrel.bbn.network import Network
from bbnrel.errors import InputWarning, Place, listing, quote

Speller = Callable[[str], str]


def respelt(names: Iterable[str], spell: Speller) -> dict[str, str]:
    """Give each name a spelling that no other has in any letter case. Valid ones keep theirs."""
    spellings = {name: spell(name) for name in names}
    owners: dict[str, str] = {}
    for name in sorted(spellings, key=lambda name: spellings[name] != name):
        owners.setdefault(spellings[name].casefold(), name)
    numbers: Counter[str] = Counter()
    for name, stem in spellings.items():
        while owners.setdefault(spellings[name].casefold(), name) != name:
            numbers[stem.casefold()] += 1
            spellings[name] = f"{stem}_{numbers[stem.casefold()] + 1}"
    return spellings


def changes(network: Network, written: Network, spell: Speller, place: Place) -> list[InputWarning]:
    """Warn of the nodes that a format adds, and of the ids and states that it respells."""
    found = []
    if added := [quote(node.id) for node in written if node.id not in network]:
        problem = f"The format cannot hold a wide gate whole, so it is split over {listing(added)}"
        found.append(InputWarning(problem, place, "The other nodes keep their probabilities"))
    groups = [[node.id for node in written], *dict.fromkeys(node.states for node in written)]
    renamed = {
        f"{quote(old)} as {quote(new)}": None
        for group in groups
        for old, new in respelt(group, spell).items()
        if old != new
    }
    if renamed:
        problem = f"The format limits ids and states, so it has {listing(list(renamed), 4)}"
        found.append(InputWarning(problem, place, "Names and probabilities are unchanged"))
    return found
