"""The events' probabilities: at one time, at many times, or for many draws of the deviates."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import repeat
from typing import TYPE_CHECKING, Any

from bbnrel.errors import InputError, Place, listing, quote
from bbnrel.fta.logic import Logic, off_scale, parts_of
from bbnrel.fta.model import Event, Expression, Value
from bbnrel.fta.operators import Form, form_of
from bbnrel.options import option

if TYPE_CHECKING:
    from numpy.random import Generator

# A float or, where the time is a vector or deviates are drawn, a NumPy vector.
Amount = Any

# What rounding can add to a probability of 1, or take from one of 0.
_ROUNDING = 1e-12


def event_chances(logic: Logic, time: float) -> tuple[list[float], list[float]]:
    """The chances that each event has occurred and that it has not, with deviates at their mean."""
    failed: list[float] = Evaluation(logic, time).probabilities()
    return failed, [1 - chance for chance in failed]


def expressions(logic: Logic) -> Iterator[Expression]:
    """Every expression on which the top event depends."""
    values = [*logic.parameters.values(), *(e.probability for e in logic.events.values())]
    return (part for part in parts_of(values) if isinstance(part, Expression))


def no_probability(logic: Logic) -> InputError | None:
    """The error for the events that lack a probability, if there are any."""
    names = [name for name, event in logic.events.items() if event.probability is None]
    if not names:
        return None
    first = logic.events[names[0]]
    mend = f"Give each event one, or ask for the cut sets alone with {option('cut_sets')}"
    if first.cause or first.row:
        mend = f"Name the FMEA with {option('worksheet')} (in Python, of convert.with_worksheet)"
    problem = f"There is no probability for {listing([quote(name) for name in names])}"
    return InputError(problem, first.place, mend)


class Evaluation:
    """Evaluates expressions at `time`. With `random`, each deviate is drawn `draws` times.

    A parameter is evaluated once, so all events that use it share each draw. `clipped` lists the
    events for which a draw fell outside 0 to 1.
    """

    def __init__(
        self, logic: Logic, time: Amount, random: Generator | None = None, draws: int = 0
    ) -> None:
        self.logic, self.time, self.random, self.draws = logic, time, random, draws
        self.clipped: list[str] = []
        self.parameters: dict[str, Amount] = {}
        # The latest operation that had no value. It is no fault in a branch that is not taken.
        self.undefined: Expression | None = None
        for name, value in logic.parameters.items():
            self.parameters[name] = amount = self.value(value)
            if name in logic.fractions:
                what, place = logic.fractions[name], logic.parameter_places[name]
                self.parameters[name] = self._fraction(amount, what, place, name)

    def probabilities(self) -> list[Amount]:
        if missing := no_probability(self.logic):
            raise missing
        return [self._probability(name, event) for name, event in self.logic.events.items()]

    def _probability(self, name: str, event: Event) -> Amount:
        if isinstance(event.probability, str | Expression):
            what = f"The probability of {quote(name)}"
            return self._fraction(self.value(event.probability), what, event.place, name)
        return float(event.probability or 0)

    def _fraction(self, amount: Amount, what: str, place: Place, name: str) -> Amount:
        single = isinstance(amount, float)
        if single:
            least, most = (amount, amount)
        else:
            least, most = (amount.min(), amount.max())
        if math.isnan(least):
            problem, culprit = f"{what} is not a number", self.undefined
            if culprit:
                problem += f": {quote(culprit.operator)} has no value"
                if any(culprit.place):
                    place = culprit.place
            mend = "Check for a division by 0, an overflow, or arguments out of range or order"
            raise InputError(problem, place, mend)
        if least < -_ROUNDING or most > 1 + _ROUNDING:
            if self.random is None and least < 0:
                raise off_scale(what, least, place)
            if self.random is None:
                raise off_scale(what, most, place)
            self.clipped.append(name)
        if single:
            return min(max(amount, 0.0), 1.0)
        return amount.clip(0, 1)

    def value(self, value: Value) -> Amount:
        if isinstance(value, str):
            return self.parameters[value]
        if not isinstance(value, Expression):
            return float(value)
        if value.operator == "system-mission-time":
            return self.time + 0.0
        form = form_of(value.operator, value.arguments, value.place)
        arguments = list(map(self.value, value.arguments))
        if form.draw and self.random:
            return self._drawn(value, form.draw, self.random, arguments)
        if not all(isinstance(argument, float) for argument in arguments):
            return self._each(value, form, arguments)
        for (what, domain), argument in zip(form.domains.items(), arguments, strict=False):
            if not domain.holds(argument) and not math.isnan(argument):
                problem = f"The {what} of {quote(value.operator)} is {argument:.10g}"
                raise InputError(problem, value.place, f"It must be {domain.words}")
        return self._guarded(value, form)(*arguments)

    def _guarded(self, expression: Expression, form: Form) -> Callable[..., float]:
        chooses = expression.operator in ("ite", "switch")

        def apply(*arguments: float) -> float:
            needed = arguments
            if chooses:
                needed = arguments[:-1:2]  # Only the conditions.
            if any(map(math.isnan, needed)):
                return math.nan
            try:
                result = float(form.value(*arguments))
            except (ArithmeticError, ValueError):
                result = math.nan
            if math.isnan(result) and not chooses:
                self.undefined = expression
            return result

        return apply

    def _each(self, expression: Expression, form: Form, arguments: list[Amount]) -> Amount:
        import numpy as np

        if form.for_vectors:
            # What has no value is left to the loop below, which finds the culprit.
            with suppress(ArithmeticError), np.errstate(all="raise", under="ignore"):
                return form.for_vectors(*arguments)
        columns = [repeat(a) if isinstance(a, float) else a.tolist() for a in arguments]
        try:
            return np.fromiter(map(form.value, *columns), float)
        except (ArithmeticError, ValueError):
            return np.fromiter(map(self._guarded(expression, form), *columns), float)

    def _drawn(
        self,
        expression: Expression,
        draw: Callable[..., Amount],
        random: Generator,
        arguments: list[Amount],
    ) -> Amount:
        import numpy as np

        try:
            with np.errstate(all="ignore"):
                return draw(random, self.draws, *arguments)
        except ValueError:
            self.undefined = expression
            return math.nan
