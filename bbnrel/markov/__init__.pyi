from .analysis import analyze as analyze
from .builders import k_of_n as k_of_n
from .builders import proof_tested as proof_tested
from .builders import standby as standby
from .model import MarkovModel as MarkovModel
from .model import ProofTest as ProofTest
from .reading import read_model as read_model
from .result import MarkovResult as MarkovResult
