"""Reliability block diagrams, solved exactly: any graph, and blocks in several places."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
