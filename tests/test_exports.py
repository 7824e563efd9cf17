"""`dir()`, `help()` and tab completion show the API."""

import pydoc
import rlcompleter
import subprocess
import sys

import pytest

import bbnrel
from tests.surface import documented

DOCUMENTED = {package: {name for name, _ in names} for package, names in documented()}


@pytest.mark.parametrize("package", DOCUMENTED, ids=lambda package: package.__name__)
def test_dir_and_help_show_every_documented_name(package):
    assert DOCUMENTED[package] <= set(dir(package))
    manual = pydoc.render_doc(package, renderer=pydoc.plaintext)
    assert [name for name in DOCUMENTED[package] if name not in manual] == []


def test_tab_completes_through_a_package():
    completer = rlcompleter.Completer({"bbnrel": bbnrel})
    assert completer.complete("bbnrel.rbd.anal", 0) == "bbnrel.rbd.analyze("


def test_a_bare_import_lists_and_reaches_the_packages_and_loads_none():
    script = (
        "import sys, bbnrel\n"
        "assert {'analyze', 'rbd', 'report'} <= set(dir(bbnrel))\n"
        "assert not {'numpy', 'bbnrel.rbd'} & set(sys.modules)\n"
        "assert callable(bbnrel.rbd.analyze)\n"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("command", bbnrel._FUNCTIONS)
def test_the_name_of_a_command_leads_to_its_function(command):
    with pytest.raises(AttributeError, match="Use bbnrel") as caught:
        getattr(bbnrel, command)
    package, name = str(caught.value).split(".")[-2:]
    assert callable(getattr(getattr(bbnrel, package), name))
