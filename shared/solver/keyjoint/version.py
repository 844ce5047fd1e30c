"""The release, recorded with every job so that a result can be traced to the solver that gave it."""

__version__ = "0.3.0"
