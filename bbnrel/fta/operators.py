"""The operators of Open-PSA MEF expressions: what each takes, and what it gives."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import Any, NamedTuple

from bbnrel.errors import InputError, Place, nearest, quote
from bbnrel.fta import deviates, laws


class Domain(NamedTuple):
    """The values that an argument may have, and how a message words them."""

    holds: Callable[[float], bool]
    words: str


ANY = Domain(math.isfinite, "a finite number")
NOT_NEGATIVE = Domain(lambda value: 0 <= value < math.inf, "0 or more")
POSITIVE = Domain(lambda value: 0 < value < math.inf, "above 0")
FRACTION = Domain(lambda value: 0 <= value <= 1, "from 0 to 1")


class Form(NamedTuple):
    """An operator with a given number of arguments. A deviate's `value` is its mean."""

    value: Callable[..., float]
    domains: Mapping[str, Domain] = {}
    draw: deviates.Draw | None = None
    # `value` for arguments that are NumPy vectors, where a loop over them would be slow.
    for_vectors: Callable[..., Any] | None = None


def _folded(function: Callable[[float, float], float]) -> Form:
    return Form(lambda *values: reduce(function, values))


def _arithmetic(function: Callable[[float, float], float]) -> Form:
    form = _folded(function)
    return form._replace(for_vectors=form.value)


def _switch(*values: float) -> float:
    cases = zip(values[::2], values[1::2], strict=False)
    return next((value for condition, value in cases if condition), values[-1])


_RATE = {"failure rate": NOT_NEGATIVE}
_REPAIR = {"repair rate": NOT_NEGATIVE}
_TESTS = {"test interval": POSITIVE, "time of the first test": NOT_NEGATIVE}
_TIME = {"time": NOT_NEGATIVE}
_IMPERFECTIONS = {
    "probability of failing by the test": FRACTION,
    "test duration": NOT_NEGATIVE,
    "availability in the test": FRACTION,
    "test coverage": FRACTION,
    "probability of a bad restart": FRACTION,
}
_LOGNORMAL = {
    "mean": POSITIVE,
    "error factor": Domain(lambda value: 1 <= value < math.inf, "1 or more"),
    "confidence level": Domain(lambda value: 0.5 < value < 1, "between 0.5 and 1"),
}
_UNARY = "acos asin atan cos cosh exp log log10 sin sinh tan tanh sqrt ceil floor".split()  # noqa: SIM905
_COMPARISONS = {"eq": "eq", "df": "ne", "lt": "lt", "gt": "gt", "leq": "le", "geq": "ge"}

# By name and then by the number of arguments, where None is any number from 1 up.
OPERATORS: dict[str, dict[int | None, Form]] = {
    "system-mission-time": {0: Form(float)},
    "pi": {0: Form(lambda: math.pi)},
    "neg": {1: Form(operator.neg)},
    "abs": {1: Form(abs)},
    **{name: {1: Form(getattr(math, name))} for name in _UNARY},
    "add": {None: _arithmetic(operator.add)},
    "sub": {None: _arithmetic(operator.sub)},
    "mul": {None: _arithmetic(operator.mul)},
    "div": {None: _arithmetic(operator.truediv)},
    "min": {None: _folded(min)},
    "max": {None: _folded(max)},
    "mean": {None: Form(lambda *values: sum(values) / len(values))},
    "mod": {2: Form(lambda one, other: math.fmod(int(one), int(other)))},
    "pow": {2: Form(math.pow)},
    "not": {1: Form(operator.not_)},
    "and": {None: Form(lambda *values: all(values))},
    "or": {None: Form(lambda *values: any(values))},
    **{name: {2: Form(getattr(operator, own))} for name, own in _COMPARISONS.items()},
    "ite": {3: Form(_switch)},
    "switch": {None: Form(_switch)},
    "exponential": {2: Form(laws.exponential, _RATE | _TIME, for_vectors=laws.exponentials)},
    "GLM": {
        4: Form(
            laws.glm,
            {"probability on demand": FRACTION} | _RATE | _REPAIR | _TIME,
            for_vectors=laws.glms,
        )
    },
    "Weibull": {
        4: Form(laws.weibull, {"scale": POSITIVE, "shape": POSITIVE, "shift": NOT_NEGATIVE} | _TIME)
    },
    "periodic-test": {
        4: Form(laws.tested, _RATE | _TESTS | _TIME),
        5: Form(laws.tested_and_repaired, _RATE | _REPAIR | _TESTS | _TIME),
        11: Form(
            laws.tested_imperfectly,
            _RATE | {"rate in the test": NOT_NEGATIVE} | _REPAIR | _TESTS | _IMPERFECTIONS | _TIME,
        ),
    },
    "uniform-deviate": {2: Form(deviates.uniform_mean, draw=deviates.uniform)},
    "normal-deviate": {
        2: Form(lambda mean, _: mean, {"mean": ANY, "deviation": NOT_NEGATIVE}, deviates.normal)
    },
    "lognormal-deviate": {
        2: Form(deviates.lognormal_mean, {"mu": ANY, "sigma": NOT_NEGATIVE}, deviates.lognormal),
        3: Form(lambda mean, *_: mean, _LOGNORMAL, deviates.lognormal_by_error_factor),
    },
    "gamma-deviate": {
        2: Form(operator.mul, {"shape": POSITIVE, "scale": POSITIVE}, deviates.gamma)
    },
    "beta-deviate": {
        2: Form(lambda a, b: a / (a + b), {"alpha": POSITIVE, "beta": POSITIVE}, deviates.beta)
    },
    "histogram": {None: Form(deviates.histogram_mean, draw=deviates.histogram)},
}


def form_of(name: str, arguments: Sequence[object], place: Place) -> Form:
    """Find an operator, or say why it cannot be used with so many arguments."""
    if name not in OPERATORS:
        problem = f"The expression {quote(name)} is not supported"
        raise InputError(problem, place, nearest(str(name), OPERATORS))
    forms, count = OPERATORS[name], len(arguments)
    form = forms.get(count)
    if form is None and count > 0:
        form = forms.get(None)
    paired = name in ("switch", "histogram")
    if form is None or (paired and count % 2 == 0) or (name == "histogram" and count == 1):
        wanted = " or ".join("1 or more" if number is None else str(number) for number in forms)
        if paired:
            mend = "Give pairs and one value more"
        else:
            mend = f"Give it {wanted}"
        if len(forms) == 1 and (names := next(iter(forms.values())).domains):
            mend += f": {', '.join(names)}"
        raise InputError(f"{quote(name)} cannot have {count} arguments", place, mend)
    return form
