from . import bbn as bbn
from . import convert as convert
from . import fmea as fmea
from . import fta as fta
from . import life as life
from . import maintenance as maintenance
from . import markov as markov
from . import ratings as ratings
from . import rbd as rbd
from . import report as report
from . import scenario as scenario
from .decision.plans import Plan as Plan
from .errors import InputError as InputError
from .errors import InputWarning as InputWarning
from .planning.advice import Advice as Advice
from .planning.front_door import plan as plan
from .planning.worksheet import WorksheetAdvice as WorksheetAdvice
from .study.analyze import analyze as analyze
from .study.diagnosis import Diagnosis as Diagnosis
from .study.outcome import Outcome as Outcome
from .study.register.lines import Register as Register
from .study.register.lines import RegisterLine as RegisterLine
from .study.register.reading import read_register as read_register
from .study.stability import Stability as Stability
from .study.study import Study as Study

__version__: str
