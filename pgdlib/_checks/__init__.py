"""Checks shared by the whole library. Every error names the argument and the cause."""

from pgdlib._checks.arguments import *
from pgdlib._checks.labels import *
from pgdlib._checks.returns import *
