"""The glue between a case and Snakemake: its stages, its folder and its jobs."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
