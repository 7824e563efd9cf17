"""From an FMEA worksheet to a Bayesian network and ranked corrective actions.

Start with `analyze`. The other methods have a package each: `bbn`, `fta`, `rbd`, `markov`, `life`,
`maintenance` and `ratings`; `report` saves and plots any result.
"""

import lazy_loader

__version__ = "1.1.0"

# Each stub lists what its package exports. Nothing is imported until it is used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
