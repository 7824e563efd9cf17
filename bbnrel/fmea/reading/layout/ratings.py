"""Choose the columns of the first and revised ratings, by name, content and product."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import combinations

from bbnrel.fmea.reading.layout.columns import HINT, NAMED, NOT_RATINGS, Column, rating_fits
from bbnrel.fmea.reading.layout.joint import Order, joint_order
from bbnrel.fmea.reading.layout.product import MAX_FACTORS, confirms, is_computed, products
from bbnrel.fmea.reading.words import FACTORS, PLAN_NOTE
from bbnrel.tables.headers.meanings import Meaning
from bbnrel.tables.headers.texts import words

RATINGS = (*FACTORS, "rpn")


def _letters(column: Column) -> str:
    """A header's words without their numbers, with a space on either side of each."""
    found = [word for word in words(column.label.text) if not word.isdigit()]
    return "".join(f" {word} " for word in found)


class RatingColumns:
    """`found` maps a field to its column, and `guessed` lists those whose name does not fit.

    `joint` maps a column that holds all the ratings in each cell to the order of their names.
    """

    def __init__(self, columns: Sequence[Column], chosen: Mapping[str, int | None]) -> None:
        self.columns, self.chosen = columns, chosen
        self.numbers = {column.index: column.numbers for column in columns}
        self.fits = rating_fits(columns)
        self.found = {name: at for name, at in chosen.items() if at is not None}
        self.guessed: list[str] = []
        self.confirmed = False
        self.joint: dict[int, Order] = {}
        self._drop_computed()
        self._boundary = self._end_of_first()
        self._choose_first()
        if not self._choose_joint(""):
            self._multiply()
            if not self.confirmed:
                self.guessed = [name for name in FACTORS if self._is_guess(name)]
            self._settle_letters()
            self._choose_revised()
        elif self._sureness("rpn") < NAMED:
            del self.found["rpn"]
        if "severity" in self.found:
            self._choose_joint("revised_")

    def _drop_computed(self) -> None:
        """A column that is worked out from two ratings is none itself, whatever its name."""
        named = {at: fit.keys() & set(FACTORS) for at, fit in self.fits.items()}
        rated = [at for at, names in named.items() if names and self.columns[at].values]
        rated = rated[:MAX_FACTORS]
        for at in rated:
            column = self.columns[at]
            # A few lines can agree by chance, so a plain name takes more to overrule.
            least = 8
            if column.label.meaning.unknown or column.concepts & {"score", "risk", "gravity"}:
                least = 3
            others = [other for other in rated if named[other] - named[at]]
            pairs = (pair for pair in combinations(others, 2) if named[pair[0]] != named[pair[1]])
            if any(is_computed(self.numbers, at, pair, least=least) for pair in pairs):
                self.fits[at] = {"rpn": HINT}

    def _free(self, name: str) -> list[Column]:
        taken = set(self.found.values())
        return [
            self.columns[at] for at, fit in self.fits.items() if name in fit and at not in taken
        ]

    def _sureness(self, name: str) -> int:
        if name in self.chosen or name not in self.found:
            return NAMED
        return self.fits.get(self.found[name], {}).get(name, HINT)

    def _is_guess(self, name: str) -> bool:
        """Whether a header only hints at its rating, as "Impact" does not beside "Likelihood"."""
        if self._sureness(name) > HINT:
            return False
        has_rival = not all(map(self._is_marked, self._free(name)))
        if name != "severity" or "occurrence" not in self.found or has_rival:
            return True
        own, other = self.columns[self.found[name]], self.columns[self.found["occurrence"]]
        is_impact = own.label.meaning.names == {"gravity", "effect"}
        return not (is_impact and "probability" in other.concepts) or own.label.meaning.unknown > 0

    def _settle_letters(self) -> None:
        """Letters such as R and W differ by country, but occurrence follows the cause anywhere."""
        names = FACTORS[1:]
        if not self.found.keys() >= set(names) or self.chosen.keys() & set(names):
            return
        occurrence, detection = (self.found[name] for name in names)
        letters = [self.columns[at].label.text.upper() for at in (occurrence, detection)]
        if any(len(letter) != 1 or letter in "OD" for letter in letters):
            return
        follows_cause = detection > 0 and "cause" in self.columns[detection - 1].concepts
        if follows_cause and "controls" in self.columns[occurrence - 1].concepts:
            self.found |= {"occurrence": detection, "detection": occurrence}
            self.guessed += [name for name in names if name not in self.guessed]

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
            if name in self.chosen:
                continue
            options = self._free(name)
            late = {c.index for c in options if c.index > self._boundary or "revised" in c.concepts}
            if any(not self._is_marked(self.columns[at]) for at in self.found.values()):
                options = [c for c in options if c.index not in late or not self._is_marked(c)]
            if options:
                self.found[name] = min(options, key=lambda c: self._rank(c, name)).index

    def _choose_joint(self, prefix: str) -> bool:
        """With no columns of their own, the first or the revised ratings may share one."""
        names = [prefix + name for name in FACTORS]
        own = {self.found[name] for name in names[:2] if name in self.found}
        rated = [at for at in own if self.columns[at].values]
        is_revised = bool(prefix)
        if len(rated) > 1 or (is_revised and rated):
            return False
        last = -1
        if is_revised:
            last = max(self.found.get(name, -1) for name in FACTORS)
        for column in self.columns[last + 1 :]:
            at, header = column.index, column.label.text
            if PLAN_NOTE.search(header):
                # Its remarks quote ratings that do not hold for the row.
                continue
            order, is_guess = joint_order(header, column.texts)
            held = names[: len(order)]
            if is_revised and (len(order) == 3) != ("detection" in self.found):
                continue
            if order and all(self.chosen.get(name, at) == at for name in held):
                self.joint[at] = order
                if is_guess:
                    self.guessed += held
                if not is_revised:
                    self.found.pop("detection", None)
                self.found.update(dict.fromkeys(held, at))
                return True
        return False

    def _rank(self, column: Column, name: str) -> tuple[int, ...]:
        """Sort the columns that may hold a rating: each entry is a reason against one."""
        fit = self.fits[column.index]
        has_fitting_numbers = column.is_small
        if name == "rpn":
            has_fitting_numbers = column.is_numeric
        return (
            "revised" in column.concepts and "initial" not in column.concepts,
            column.index > self._boundary,
            fit[name] == HINT,
            not (column.unsaved or has_fitting_numbers),
            not column.is_bare or 2 * len(column.values) < len(column.texts),
            len(fit.keys() & set(FACTORS)) > 1,
            name != "rpn" and "rpn" in fit,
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
        usable = [c for c in self.columns if c.is_numeric and not c.concepts & NOT_RATINGS]
        targets = [column.index for column in usable]
        if is_named:
            targets = [self.found["rpn"]]
        fitting = [
            at for at in targets if at not in factors and confirms(self.numbers, factors, at)
        ]
        is_settled = len(factors) == 3 and all(self._sureness(name) > HINT for name in FACTORS)
        if len(factors) < 3 or not (fitting or (is_settled and not is_named)):
            # Where the RPN needs a third rating, that may bear any name, even "Failure rate".
            if is_named and len(factors) == 2:
                usable = list(self.columns)
            small = [column.index for column in usable if column.is_small]
            least = 2
            if is_named or len(factors) > 1:
                least = 1
            # Beside two named ratings and their RPN, the third may have slips like any other.
            share = 0.75
            if is_named and len(factors) == 2 and not fitting:
                share = 0.51
            for triple, target in products(self.numbers, small, targets, least=least, share=share):
                if self._adopt(triple):
                    self.found["rpn"], self.confirmed = target, True
                    return
            if self._adopt_second(small, targets):
                return
        if fitting and len(factors) > 1:
            self.found["rpn"], self.confirmed = fitting[0], True
        elif not is_named:
            self.found.pop("rpn", None)

    def _adopt_second(self, small: Sequence[int], targets: Sequence[int]) -> bool:
        """Of severity and occurrence, find the one with no known name by their product."""
        named = [name for name in FACTORS if name in self.found]
        if len(named) != 1 or named == ["detection"]:
            return False
        (missing,) = set(FACTORS[:2]) - set(named)
        is_headed = any(missing in column.concepts for column in self.columns)
        if missing in self.chosen or is_headed:
            return False
        known = self.found[named[0]]
        for target in targets[:MAX_FACTORS]:
            for at in small[:MAX_FACTORS]:
                pair = (known, at)
                is_product = len({*pair, target}) == 3 and confirms(self.numbers, pair, target)
                if is_product and is_computed(self.numbers, target, pair, least=3):
                    self.found |= {missing: at, "rpn": target}
                    self.guessed, self.confirmed = [missing], True
                    return True
        return False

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
            if not fitting:
                guessed.append(name)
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
                first = set(_letters(self.columns[self.found.get(name, 0)]).split())
                options.sort(key=lambda c: (not c.values, not first <= set(_letters(c).split())))
                self.found[field] = options[0].index
        if several:
            self._repeat_guessed(last)
        if self.confirmed and not any(f"revised_{name}" in self.found for name in FACTORS):
            self._repeat_pattern(last)

    def _repeat_guessed(self, last: int) -> None:
        """A rating of unknown name is revised under the same name, as R2 revises R1."""
        for name in set(self.guessed) & set(FACTORS):
            first = _letters(self.columns[self.found[name]])
            alike = [c.index for c in self.columns[last + 1 :] if first and first in _letters(c)]
            free = [at for at in alike if self.columns[at].is_small]
            free = [at for at in free if at not in self.found.values()]
            if free and f"revised_{name}" not in {*self.chosen, *self.found}:
                self.found[f"revised_{name}"] = free[0]

    def _repeats(self, column: Column, name: str) -> bool:
        first = Meaning()
        if name in self.found:
            first = self.columns[self.found[name]].label.meaning
        return self.fits[column.index][name] > HINT or column.label.meaning.names == first.names

    def _repeat_pattern(self, last: int) -> bool:
        """Where no name shows the revised ratings, a second product does, in the same order."""
        if not self.found.keys() >= set(FACTORS):
            return False
        taken = {at for name, at in self.found.items() if name != "revised_rpn"}
        free = [column for column in self.columns[last + 1 :] if column.index not in taken]
        small = [c.index for c in free if c.is_small and not c.concepts & NOT_RATINGS]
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
        if self.confirmed and self.columns[self.found["rpn"]].concepts & {"rpn", "risk", "score"}:
            return False
        labels = [self.columns[self.found[name]].label for name in names]
        letters = "".join(label.text[:1] for label in labels).upper()
        return all(len(label.text) <= 2 for label in labels) and not letters.startswith("SO")

    def unread_ratings(self) -> list[Column]:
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
