"""The built-in steps of time processing, one in each module. ``flow/order.py`` lists them in order.

The methods that plan a step import its class, to put it in a recipe. So a step imports them inside ``plan``.
It imports its filters inside ``apply``: Snakemake loads every step, and has no use for scipy or numba.
``processing/apply.py`` loads those filters before it starts any thread.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
