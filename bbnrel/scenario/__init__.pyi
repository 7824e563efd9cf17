from .running import Comparison as Comparison
from .running import run_scenarios as run_scenarios
