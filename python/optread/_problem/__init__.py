"""The problem as a whole: the class, building one, its summary, and how it is shown."""

from .problem import Problem

__all__ = ["Problem"]
