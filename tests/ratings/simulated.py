"""Simulated raters, who see each true rating through normal noise and rank what they see."""

import numpy as np

from bbnrel.ratings.panels.ranking import parse_ranking
from bbnrel.ratings.panels.thurstone import positions, scale

# Maisano, Franceschini and Antonelli (2020), Table 3: S, σ, O, σ, D, σ, RPN, σ for f1 to f11.
TABLE_3 = np.array(
    [
        [7.69, 0.51, 2.03, 0.60, 3.01, 0.55, 46.9, 16.5],
        [6.91, 0.51, 2.23, 0.58, 5.19, 0.51, 79.9, 22.9],
        [4.88, 0.52, 2.69, 0.55, 7.46, 0.55, 98.0, 23.8],
        [5.60, 0.53, 4.14, 0.51, 4.48, 0.52, 103.8, 20.1],
        [5.80, 0.52, 8.06, 0.56, 4.14, 0.54, 193.7, 33.4],
        [2.71, 0.61, 4.57, 0.52, 4.82, 0.51, 59.5, 16.3],
        [3.76, 0.54, 4.05, 0.54, 3.05, 0.56, 46.4, 12.4],
        [5.08, 0.54, 6.93, 0.56, 5.54, 0.52, 195.1, 31.7],
        [5.96, 0.52, 4.26, 0.54, 4.23, 0.51, 107.1, 20.9],
        [3.36, 0.55, 5.74, 0.52, 4.03, 0.53, 77.7, 17.8],
        [2.09, 0.66, 5.27, 0.52, 3.29, 0.55, 36.3, 13.5],
    ]
)
RATINGS, SD = TABLE_3[:, 0:6:2], TABLE_3[:, 1:6:2]

FORMS = ("complete", "no anchors", "some unknown", "top", "top and bottom", "unordered")


def simulated_ranking(truth, noise, form, random):
    """One rater's answer. A mode seen beyond 0 or 10 ties with the anchor there."""
    seen = np.clip(truth + random.normal(0, noise, len(truth)), 0, 10)
    known = range(len(truth))
    if form == "some unknown":
        known = random.choice(len(truth), max(2, 2 * len(truth) // 3), replace=False)
    values = {f"f{mode + 1}": seen[mode] for mode in known}
    if form != "no anchors":
        values |= {"M": 10, "Z": 0}
    levels = [
        [name for name, value in values.items() if value == height]
        for height in sorted(set(values.values()), reverse=True)
    ]
    steps = [" = ".join(level) for level in levels]
    if len(steps) > 6 and form == "top":
        steps = [*steps[:4], "..."]
    elif len(steps) > 6 and form == "top and bottom":
        steps = [*steps[:3], "...", *steps[-3:]]
    elif len(steps) > 6 and form == "unordered":
        top, bottom = (" | ".join(n for level in end for n in level) for end in _ends(levels))
        steps = [top, "...", bottom]
    return " > ".join(steps)


def _ends(levels):
    return levels[:3], levels[-3:]


def simulated_panel(truth, raters, noise, forms, random):
    """The raters take these forms of ranking in turn."""
    return [simulated_ranking(truth, noise, forms[r % len(forms)], random) for r in range(raters)]


def laid_out(texts, count):
    modes = {f"f{mode + 1}": mode for mode in range(count)}
    return [positions(parse_ranking(text, None), modes, count) for text in texts]


def scaled(texts, count):
    return scale(laid_out(texts, count), count)
