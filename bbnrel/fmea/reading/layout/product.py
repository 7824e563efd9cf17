"""Find the columns that multiply to another, which shows ratings and RPN in any language."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import combinations

from bbnrel.fmea.reading.cells import agrees

Numbers = Mapping[int, Sequence[float | None]]

# The search is cubic in the number of columns.
MAX_FACTORS = 16
MAX_TARGETS = 24
MAX_LINES = 40
LONG_TABLE = 30


def agreement(numbers: Numbers, factors: Collection[int], target: int) -> tuple[int, int]:
    """Count the lines on which the product is the target, and those that could be compared."""
    lines = [
        agrees(math.prod(filter(None, values)), stated)
        for stated, *values in zip(numbers[target], *(numbers[at] for at in factors), strict=True)
        if stated and all(values)
    ]
    return sum(lines), len(lines)


def confirms(numbers: Numbers, factors: Collection[int], target: int) -> bool:
    agreed, compared = agreement(numbers, factors, target)
    return 2 * agreed > compared


def products(
    numbers: Numbers,
    factors: Sequence[int],
    targets: Sequence[int],
    *,
    least: int,
    share: float = 0.75,
) -> Iterator[tuple[tuple[int, ...], int]]:
    """Give, from the left, each three columns whose product is a target on `least` lines.

    It must be so on this `share` of the lines that can be compared.
    Lines with the same numbers count once, and where nothing else speaks for the columns (`least`
    is above 1), each must vary in a long table, in which some constants multiply by chance.
    """
    for target in targets[:MAX_TARGETS]:
        columns = zip(*(numbers[at] for at in (target, *factors[:MAX_FACTORS])), strict=True)
        distinct = {values: line for line, values in enumerate(columns) if values[0]}
        lines = list(distinct.values())[:MAX_LINES]
        sample = {at: [numbers[at][line] for line in lines] for at in (*factors, target)}
        # A column of ones multiplies anything to itself.
        useful = [at for at in factors if at != target and any(v and v > 1 for v in sample[at])]
        if least > 1 and sum(map(bool, numbers[target])) > LONG_TABLE:
            useful = [at for at in useful if len(set(sample[at])) > 1]
        for triple in combinations(useful[:MAX_FACTORS], 3):
            agreed, compared = agreement(sample, triple, target)
            if agreed >= least and agreed >= share * compared:
                yield triple, target


def is_computed(numbers: Numbers, target: int, factors: Sequence[int], *, least: int) -> bool:
    """Whether a column is the sum of others, or their product times a constant.

    That must show on `least` different lines, on which every factor varies.
    """
    columns = zip(numbers[target], *(numbers[at] for at in factors), strict=True)
    lines = [[value or 0.0 for value in line] for line in dict.fromkeys(columns) if all(line)]
    if len(lines) < least or any(len(set(column)) < 2 for column in zip(*lines, strict=True)):
        return False
    ratios = sorted(stated / math.prod(values) for stated, *values in lines)
    ratio = ratios[len(ratios) // 2]
    scaled = sum(math.isclose(each, ratio, rel_tol=0.02) for each in ratios)
    summed = sum(stated == sum(values) for stated, *values in lines)
    return 10 * max(scaled, summed) >= 9 * len(lines)
