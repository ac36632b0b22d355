"""Checkers for the book's coding exercises. They need NumPy alone.

>>> import numpy as np
>>> from pgdbook import exercises
>>> outcome = exercises.check("box", np.clip)
>>> outcome.passed, outcome.status
(True, 'passed')
"""

from pgdbook.exercises._checker import check, names
from pgdbook.exercises._outcome import CheckFailed, Outcome
from pgdbook.exercises._own import Checker

__all__ = ["CheckFailed", "Checker", "Outcome", "check", "names"]
