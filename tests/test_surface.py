"""What a release made public stays. Never take a line out of stored/surface.txt."""

import pkgutil
import re
from importlib import import_module

import pytest

import bbnrel
from tests import surface


@pytest.fixture(scope="module")
def present():
    return surface.surface()


def test_no_name_argument_flag_or_key_disappears(present):
    # An argument that was required may become optional.
    optional = {re.sub(r"=\)$", ")", line) for line in present}
    assert surface.promised() - present - optional == set()


def test_what_is_new_is_recorded(present):
    assert present - surface.promised() == set(), "Run `python -m tests.surface`"


def test_the_api_page_lists_exactly_what_the_packages_export():
    inner = [
        f"bbnrel.{found.name}" for found in pkgutil.iter_modules(bbnrel.__path__) if found.ispkg
    ]
    exported = {
        name: set(getattr(import_module(name), "__all__", ())) for name in ("bbnrel", *inner)
    }
    # The packages themselves have headings on the page.
    exported["bbnrel"] -= {name.removeprefix("bbnrel.") for name in inner}
    listed = {
        package.__name__: {name for name, _ in names} for package, names in surface.documented()
    }
    assert listed == {package: names for package, names in exported.items() if names}
