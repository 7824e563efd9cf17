from .analysis import analyze_life as analyze_life
from .fitting import fit_weibull as fit_weibull
from .models import Weibull as Weibull
from .result import Life as Life
