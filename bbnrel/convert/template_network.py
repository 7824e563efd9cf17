"""A classifier as a bare network, to be filled in here or in GeNIe."""

from __future__ import annotations

from bbnrel.bbn.network import Network
from bbnrel.bbn.node import Node
from bbnrel.bbn.rules import NoisyOr, Or
from bbnrel.files.reading import FilePath
from bbnrel.fmea.classifying.classifier import Classifier
from bbnrel.fmea.classifying.classifier_file import load_classifier
from bbnrel.process.chains.structure import TOP

_PLACEHOLDER = "Its probability and its link are placeholders: every cause has the same share."


def template_network(classifier: FilePath | Classifier = "machinery") -> Network:
    """Every cause and class of a classifier, under the ids that a worksheet's network has.

    The numbers are those of a worksheet that gives each cause the same RPN.
    """
    classifier = load_classifier(classifier)
    share = 1 / max(len(classifier.causes), 1)
    causes = [
        Node(f"cause_{cause.code}", share, name=cause.name, comment=_PLACEHOLDER)
        for cause in classifier.causes
    ]
    classes = [
        Node(
            f"class_{group.code}",
            NoisyOr({f"cause_{cause.code}": share for cause in group.causes}),
            name=group.name,
        )
        for group in classifier.classes
    ]
    top = Node(TOP, Or([node.id for node in classes]), name="Process failure")
    return Network([*causes, *classes, top], name=classifier.name, warnings=classifier.warnings)
