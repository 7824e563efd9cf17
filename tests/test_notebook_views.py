"""Each public class shows itself in a notebook, the parts of a model too."""

import importlib
import inspect
import re

import pytest

import bbnrel
from bbnrel import bbn, fta, markov, rbd

PACKAGES = ("bbn", "convert", "fmea", "fta", "life", "maintenance", "markov", "ratings", "rbd")


def test_no_public_class_lacks_a_view():
    modules = [bbnrel, *(importlib.import_module(f"bbnrel.{name}") for name in PACKAGES)]
    public = [getattr(module, name) for module in modules for name in module.__all__]
    classes = [each for each in public if inspect.isclass(each) and not issubclass(each, Exception)]
    assert len(classes) > 40
    assert [each for each in classes if not hasattr(each, "_repr_html_")] == []


@pytest.mark.parametrize(
    ("part", "cells"),
    [
        (bbn.Node("<b>", {"high": 0.25, "low": 0.75}), ["0.25", "0.75"]),
        (bbn.Node("drip", bbn.NoisyOr({"<b>": 0.1}, 0.02)), ["0.02", "&lt;b&gt;", "0.1"]),
        (bbn.Table([[0.3, 0.7], [1, 0]], ["seal"]), ["1", "0.3", "0.7", "2", "1", "0"]),
        (bbn.AtLeast(2, ["a", "b", "c"]), ["2", "a, b, c"]),
        (markov.ProofTest(8760, {"hidden": "ok"}), ["8760", "hidden", "ok"]),
        (rbd.Block(mttf=500, mttr=8), ["500", "8"]),
        (fta.Event(0.01, "Seal"), ["0.01", "Seal"]),
    ],
)
def test_a_part_shows_its_numbers(part, cells):
    assert re.findall(r"<td[^>]*>(.*?)</td>", part._repr_html_()) == cells


def test_a_register_shows_its_lines():
    line = bbnrel.RegisterLine("Laser projection", "35, 32", cost=4500.0, efficiency=0.9)
    shown = bbnrel.Register((line,))._repr_html_()
    assert all(text in shown for text in ("Laser projection", "35, 32", "4,500", "0.9"))
