"""`bbnrel template`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextvars import Context
from pathlib import Path
from typing import TYPE_CHECKING

from bbnrel.cli import options
from bbnrel.cli.output import Outputs
from bbnrel.errors import InputError, Place
from bbnrel.report.document import Report

if TYPE_CHECKING:
    from bbnrel.bbn.network import Network

EXAMPLE = "bbnrel template -o new.xlsx"


def command(classifier: options.ClassifierName = "machinery", outputs: Outputs = None) -> Report:
    """Write a blank FMEA form, with drop-downs, RPN formulas and the rating scales.

    With -o and an xdsl, bif or yaml file, write the classifier as a network.
    """
    from bbnrel.bbn.formats.exchange import network_export_warnings, network_exports
    from bbnrel.fmea.classifying.classifier_file import load_classifier
    from bbnrel.fmea.reading.reader import read_worksheet
    from bbnrel.fmea.template import blank_form

    tree = load_classifier(classifier)

    def network() -> Network:
        from bbnrel.convert.template_network import template_network

        return template_network(tree)

    exports = {".xlsx": lambda: blank_form(tree), **network_exports(network)}
    check_form_targets(outputs, list(exports), read_worksheet)
    if any(path.suffix.lower() == ".xlsx" for path in outputs or ()):
        answer = "Fill in the form, one cause to a line, and then run `bbnrel analyze` on it."
    else:
        answer = "The network has a node for each cause and class. Fill in its probabilities."
    return Report(
        title="Blank FMEA form",
        answer=(answer,),
        data=lambda: {"classifier": tree.name},
        warnings=tree.warnings,
        exports=exports,
        export_warnings=network_export_warnings(network),
    )


def check_form_targets(
    paths: Sequence[Path] | None, suffixes: Sequence[str], read: Callable[[Path], object]
) -> None:
    """A blank form needs a file of its kind, and never goes over one that `read` finds filled."""
    if not paths:
        raise InputError("The form needs a name", mend="Add -o and one, as in -o form.xlsx")
    for path in paths:
        if path.suffix.lower() not in suffixes:
            mend = f"End the name in {' or '.join(suffixes)}"
            raise InputError("The form cannot be this kind of file", Place(str(path)), mend)
        try:
            # In a context of its own, so that a form which is still blank is not an input.
            Context().run(read, path)
        except InputError:
            continue
        problem = "This file is filled in, and a blank form would wipe it"
        raise InputError(problem, Place(str(path)), "Choose another name")
