from .classifying.classification import Classification as Classification
from .classifying.classification import classify as classify
from .classifying.classifier import Classifier as Classifier
from .classifying.classifier_file import load_classifier as load_classifier
from .reading.reader import read_worksheet as read_worksheet
from .template import blank_form as blank_form
from .worksheet import Worksheet as Worksheet
