"""Any result as a page, a workbook or a picture.

`save` writes what a command's `-o` would. Each `plot_` function takes a result and an optional
matplotlib Axes, and returns the Axes.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
