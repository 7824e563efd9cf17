"""Choose the columns of the first and revised ratings, by name, content and product."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property

from bbnrel.fmea.reading.cells import is_ditto, is_nothing, plain_number, stated_rpn
from bbnrel.fmea.reading.header import Label
from bbnrel.fmea.reading.joint import Order, is_joint, is_labelled, order_named
from bbnrel.fmea.reading.product import confirms, products
from bbnrel.fmea.reading.words import FACTORS
from bbnrel.tables.grid import Cell, cell_text
from bbnrel.tables.headers.meanings import Meaning

RATINGS = (*FACTORS, "rpn")
# How surely a header names a rating.
HINT, LIKELY, NAMED = 1, 2, 3

_INITIALS = {"S", "O", "D"}
_HINTS = {"gravity": "severity", "escape": "detection", "risk": "rpn"}
_BESIDE = {"effect": "severity", "cause": "occurrence", "controls": "detection"}
_NOT_RATINGS = {"never", "spread", "cost", "rate", "code", "failure_class", "status"}
_OF_TEXT = {"controls", "measure", "action", "prevention", "other", "mode", "count"}


class Column:
    """A column's header, and a sample of its cells; `unsaved` if formulas only look blank."""

    def __init__(self, index: int, label: Label, cells: Sequence[Cell], unsaved: bool) -> None:
        self.index, self.label, self.cells, self.unsaved = index, label, cells, unsaved
        self.texts = [t for t in map(cell_text, cells) if not (is_nothing(t) or is_ditto(t))]
        self.numbers = [stated_rpn(cell) if cell != "" else None for cell in cells]
        self.values = [value for value in self.numbers if value]

    @property
    def concepts(self) -> frozenset[str]:
        return self.label.meaning.concepts

    @property
    def is_numeric(self) -> bool:
        """Repeated texts count once, so that a remark copied down does not outvote numbers."""
        words = {text for text in self.texts if stated_rpn(text) is None}
        return bool(self.values) and len(self.values) >= len(words)

    @cached_property
    def is_small(self) -> bool:
        """Whether the numbers look like ratings."""
        small = sum(1 <= value <= 10 for value in self.values)
        return self.is_numeric and 2 * small >= len(self.values)

    @property
    def is_bare(self) -> bool:
        return 2 * sum(plain_number(cell) is not None for cell in self.cells) >= len(self.values)

    @property
    def is_rating_like(self) -> bool:
        return self.is_small and self.is_bare and "count" not in self.concepts

    @property
    def counts(self) -> bool:
        """Whether the numbers run in steps of one, as in a list of rows or a rating scale."""
        steps = {b - a for a, b in zip(self.values, self.values[1:], strict=False)}
        return len(self.values) > 3 and steps in ({1}, {-1})


def is_scale(factors: Sequence[Column]) -> bool:
    """Whether rating columns list the steps of a scale: they count, or are all the same."""
    alike = len({tuple(column.values) for column in factors}) == 1 and len(factors[0].values) > 1
    return alike or all(column.counts for column in factors)


def is_ladder(factors: Sequence[Column]) -> bool:
    """Whether rating columns all climb between 1 and the same top, as scales side by side do."""
    ladders = [c.values[::-1] if c.values[-1:] == [1] else c.values for c in factors]
    return len({tuple(steps[-1:]) for steps in ladders}) == 1 and all(
        len(steps) > 3 and steps[0] == 1 and steps == sorted(set(steps)) for steps in ladders
    )


def named_ratings(found: Meaning) -> dict[str, int]:
    """The ratings that a header may name, each with how surely."""
    concepts = found.concepts
    if "rpn" in concepts:
        return {"rpn": NAMED}
    named = concepts & set(FACTORS)
    if len(named) > 1 or {"severity", "probability"} <= concepts:
        return {"rpn": HINT}
    if named:
        is_of_text = concepts & _OF_TEXT and not named & found.letter
        return dict.fromkeys(named, HINT if is_of_text else NAMED)
    if "probability" in concepts:
        return {"detection" if "escape" in concepts else "occurrence": LIKELY}
    fits = {_HINTS[name]: HINT for name in (concepts | found.letter) & set(_HINTS)}
    return fits | dict.fromkeys(found.letter & set(FACTORS), LIKELY)


def _fits(columns: Sequence[Column]) -> dict[int, dict[str, int]]:
    fits: dict[int, dict[str, int]] = {}
    # Beside S, O and D, a column N or P is something else.
    has_initials = {c.label.text for c in columns if c.is_small} >= _INITIALS
    for column in columns:
        if column.concepts & _NOT_RATINGS or (column.texts and not column.is_numeric):
            continue
        letter = column.label.text
        if has_initials and len(letter) == 1 and letter not in {*_INITIALS, "R", "C"}:
            continue
        fit = named_ratings(column.label.meaning)
        if column.is_numeric and not column.label.meaning.names - {"id"} and not column.counts:
            fit = _borrowed(columns, column)
        elif not fit and column.is_small and "score" in column.concepts:
            fit = {_BESIDE[name]: HINT for name in column.concepts & set(_BESIDE)}
        elif column.is_rating_like and column.concepts & fit.keys():
            fit = {name: max(sure, LIKELY) for name, sure in fit.items()}
        if column.values and not column.is_small:
            fit = {name: sure for name, sure in fit.items() if name == "rpn" or sure > HINT}
        fits[column.index] = fit if column.values else {n: s for n, s in fit.items() if s > HINT}
    return fits


def _borrowed(columns: Sequence[Column], column: Column) -> dict[str, int]:
    """A number headed "Rating", or nothing, takes its name from above or from beside it."""
    if above := named_ratings(Meaning(column.label.group)):
        return above
    if column.label.own and "score" not in column.concepts:
        return {}
    beside = [c for c in columns[max(column.index - 1, 0) : column.index + 2] if not c.is_numeric]
    for other in beside:
        named = named_ratings(other.label.meaning)
        if NAMED in named.values() or LIKELY in named.values():
            return dict.fromkeys(named, LIKELY)
        if column.is_small and (texts := other.concepts & set(_BESIDE)):
            return {_BESIDE[name]: HINT for name in texts}
    return {"rpn": HINT}


class RatingColumns:
    """`found` maps a field to its column, and `guessed` lists those whose name does not fit.

    `joint` maps a column that holds all three ratings in each cell to the order of their names.
    """

    def __init__(self, columns: Sequence[Column], chosen: Mapping[str, int | None]) -> None:
        self.columns, self.chosen = columns, chosen
        self.numbers = {column.index: column.numbers for column in columns}
        self.fits = _fits(columns)
        self.found = {name: at for name, at in chosen.items() if at is not None}
        self.guessed: list[str] = []
        self.confirmed = False
        self.joint: dict[int, Order] = {}
        self._boundary = self._end_of_first()
        self._choose_first()
        if not self._choose_joint(""):
            self._multiply()
            if not self.confirmed:
                self.guessed = [name for name in FACTORS if self._sureness(name) == HINT]
            self._choose_revised()
        elif self._sureness("rpn") < NAMED:
            del self.found["rpn"]
        if "detection" in self.found:
            self._choose_joint("revised_")

    def _free(self, name: str) -> list[Column]:
        taken = set(self.found.values())
        return [
            self.columns[at] for at, fit in self.fits.items() if name in fit and at not in taken
        ]

    def _sureness(self, name: str) -> int:
        if name in self.chosen or name not in self.found:
            return NAMED
        return self.fits.get(self.found[name], {}).get(name, HINT)

    def _end_of_first(self) -> int:
        """The first ratings end at the RPN or action that follows two, or else after all three."""
        seen, last = set[str](), ""
        for column in self.columns:
            fit = self.fits.get(column.index, {})
            if len(seen) > 1 and (fit.get("rpn") == NAMED or "action" in column.concepts):
                return column.index
            named = {name for name in FACTORS if fit.get(name, 0) > HINT}
            if len(seen) == 3 and named - {last}:
                return column.index - 1
            seen, last = seen | named, max(named, default=last)
        return len(self.columns)

    def _is_marked(self, column: Column) -> bool:
        concepts = column.concepts | column.label.group
        return "revised" in concepts and "initial" not in column.concepts

    def _choose_first(self) -> None:
        # A letter with two meanings is left for the rating that has no other column.
        for name in sorted(RATINGS, key=lambda name: (name == "rpn", name == "detection")):
            options = [] if name in self.chosen else self._free(name)
            late = {c.index for c in options if c.index > self._boundary or "revised" in c.concepts}
            if any(not self._is_marked(self.columns[at]) for at in self.found.values()):
                options = [c for c in options if c.index not in late or not self._is_marked(c)]
            if options:
                self.found[name] = min(options, key=lambda c: self._rank(c, name)).index

    def _choose_joint(self, prefix: str) -> bool:
        """With no columns of their own, the first or the revised ratings may share one."""
        names = [prefix + name for name in FACTORS]
        own = {self.found[name] for name in names[:2] if name in self.found}
        if sum(bool(self.columns[at].values) for at in own) > (not prefix):
            return False
        last = max(self.found.get(name, -1) for name in FACTORS) if prefix else -1
        for column in self.columns[last + 1 :]:
            at, header = column.index, column.label.text
            if all(self.chosen.get(n, at) == at for n in names) and is_joint(header, column.texts):
                self.joint[at] = order_named(header) or FACTORS
                if not (order_named(header) or is_labelled(column.texts[0])):
                    self.guessed += names
                self.found.update(dict.fromkeys(names, at))
                return True
        return False

    def _rank(self, column: Column, name: str) -> tuple[int, ...]:
        fit = self.fits[column.index]
        return (
            "revised" in column.concepts and "initial" not in column.concepts,
            column.index > self._boundary,
            fit[name] == HINT,
            not (column.unsaved or (column.is_numeric if name == "rpn" else column.is_small)),
            not column.is_bare or 2 * len(column.values) < len(column.texts),
            len(fit.keys() & set(FACTORS)) > 1,
            column.counts,
            "pooled" not in column.concepts,
            -fit[name],
            "id" in column.concepts,
            column.index,
        )

    def _multiply(self) -> None:
        """Check the choice against the sheet's RPNs, and mend it if other columns fit them."""
        if self.chosen.get("rpn", 0) is None:
            return
        factors = [self.found[name] for name in FACTORS if name in self.found]
        # After G and P, an R is the Italian detection, unless it is their product.
        is_r = len(factors) == 3 and "rpn" in self.fits.get(factors[2], ())
        is_open = "rpn" not in self.found and "detection" not in self.chosen
        if is_r and is_open and confirms(self.numbers, factors[:2], factors[2]):
            del self.found["detection"]
            self.found["rpn"] = factors.pop()
        is_named = "rpn" in self.found and self._sureness("rpn") == NAMED
        usable = [c for c in self.columns if c.is_numeric and not c.concepts & _NOT_RATINGS]
        targets = [self.found["rpn"]] if is_named else [c.index for c in usable]
        fitting = [
            at for at in targets if at not in factors and confirms(self.numbers, factors, at)
        ]
        is_settled = len(factors) == 3 and all(self._sureness(name) > HINT for name in FACTORS)
        if len(factors) < 3 or not (fitting or (is_settled and not is_named)):
            # Where the RPN needs a third rating, that may bear any name, even "Failure rate".
            pool = self.columns if is_named and len(factors) == 2 else usable
            small = [c.index for c in pool if c.is_small]
            least = 1 if is_named or len(factors) > 1 else 2
            for triple, target in products(self.numbers, small, targets, least=least):
                if self._adopt(triple):
                    self.found["rpn"], self.confirmed = target, True
                    return
        if fitting and len(factors) > 1:
            self.found["rpn"], self.confirmed = fitting[0], True
        elif not is_named:
            self.found.pop("rpn", None)

    def _adopt(self, triple: tuple[int, ...]) -> bool:
        """Take three columns that multiply to the RPN, unless names or the user say otherwise."""
        sure = {n: self.found[n] for n in FACTORS if n in self.found and self._sureness(n) == NAMED}
        named = {name: at for name, at in self.found.items() if name in FACTORS and at in triple}
        dropped = sure.keys() - named.keys()
        if len(dropped) > 1 or any(n in self.chosen and n not in named for n in FACTORS):
            return False
        rest = [at for at in triple if at not in named.values()]
        if any(self._is_marked(self.columns[at]) or at in self.found.values() for at in rest):
            return False
        guessed = []
        missing = [name for name in FACTORS if name not in named]
        for name in sorted(
            missing, key=lambda n: not any(n in self.fits.get(at, ()) for at in rest)
        ):
            fitting = [at for at in rest if name in self.fits.get(at, ())]
            named[name] = (fitting or rest)[0]
            rest.remove(named[name])
            guessed += [] if fitting else [name]
        self.found.update(named)
        self.guessed = guessed
        return True

    def _choose_revised(self) -> None:
        last = max((self.found[name] for name in FACTORS if name in self.found), default=0)
        if self.confirmed and len(self.guessed) > 1 and self._repeat_pattern(last):
            return
        later = {
            name: [
                column
                for column in self._free(name)
                if self._is_marked(column)
                or (column.index > last and self._repeats(column, name) and not column.counts)
            ]
            for name in RATINGS
        }
        several = sum(map(bool, later.values())) > 1
        for name, options in later.items():
            field = f"revised_{name}"
            options = [c for c in options if c.index not in self.found.values()]
            options = [c for c in options if several or self._is_marked(c)]
            if options and field not in self.chosen and (name in self.found or name == "rpn"):
                self.found[field] = min(options, key=lambda c: (not c.values, c.index)).index
        if self.confirmed and not any(f"revised_{name}" in self.found for name in FACTORS):
            self._repeat_pattern(last)

    def _repeats(self, column: Column, name: str) -> bool:
        first = self.columns[self.found[name]].label.meaning if name in self.found else Meaning()
        return self.fits[column.index][name] > HINT or column.label.meaning.names == first.names

    def _repeat_pattern(self, last: int) -> bool:
        """Where no name shows the revised ratings, a second product does, in the same order."""
        if "detection" not in self.found:
            return False
        taken = {at for name, at in self.found.items() if name != "revised_rpn"}
        free = [column for column in self.columns[last + 1 :] if column.index not in taken]
        small = [c.index for c in free if c.is_small and not c.concepts & _NOT_RATINGS]
        targets = [c.index for c in free if c.is_numeric]
        names = [
            f"revised_{name}" for name in (*sorted(FACTORS, key=self.found.__getitem__), "rpn")
        ]
        for triple, target in products(self.numbers, small, targets, least=2):
            if not self.chosen.keys() & set(names):
                self.found.update(zip(names, (*triple, target), strict=True))
                self.guessed += names[:3]
                return True
        return False

    @property
    def is_lettered(self) -> bool:
        """Whether nothing but single letters, other than S and O, speaks for the choice."""
        names = [name for name in FACTORS if name in self.found]
        if self.chosen.keys() & set(names) or (self.confirmed and len(names) == 3):
            return False
        labels = [self.columns[self.found[name]].label for name in names]
        letters = "".join(label.text[:1] for label in labels).upper()
        return all(len(label.text) <= 2 for label in labels) and not letters.startswith("SO")

    def rivals(self) -> list[Column]:
        """Columns of ratings that are named as such and yet not read."""
        unread = (
            column
            for name in FACTORS
            for column in self._free(name)
            if name not in self.chosen and self.fits[column.index][name] > HINT
        )
        return [
            column
            for column in unread
            if column.is_rating_like and not column.counts
            if not self.confirmed or column.index > self._boundary
        ]
