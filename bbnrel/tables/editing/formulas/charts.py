"""The values that a chart stores beside its references, which previews draw as they stand."""

from __future__ import annotations

import re
from html import unescape

from bbnrel.tables.editing.formulas.dependents import Dependents
from bbnrel.tables.editing.formulas.finding import Address, Formula
from bbnrel.tables.editing.formulas.references import References
from bbnrel.tables.editing.markup import XmlPart
from bbnrel.tables.editing.package import Package
from bbnrel.tables.grid import Merge

# A kind of reference, and the element that holds its values.
_CACHES = {"numRef": "numCache", "strRef": "strCache", "multiLvlStrRef": "multiLvlStrCache"}


def charts_of(package: Package) -> list[XmlPart]:
    paths = [path for path in package.names if re.fullmatch(r"xl/charts/chart\d*\.xml", path)]
    return [package.part(path) for path in paths]


def drop_stale_values(chart: XmlPart, changed: list[Address], references: References) -> None:
    """Leave the series that show a changed cell to be read from the sheet."""
    for kind, cache in _CACHES.items():
        for element in dict.fromkeys(chart.all(kind)):
            found = chart.pattern("f").search(element)
            if found and _reads_any(unescape(found[1] or ""), changed, references):
                chart.text = chart.text.replace(element, chart.pattern(cache).sub("", element))


def _reads_any(text: str, changed: list[Address], references: References) -> bool:
    dependents = Dependents([Formula("", Merge(0, 0, 0, 0), text)], references)
    return bool(dependents.untraced or dependents.direct(changed))
