"""The machinery of a run, kept out of the methods' loops. docs/library.md describes it.

``oracle`` guards the user's code, ``search`` and ``spectral`` choose the steps, and ``run`` keeps
the histories. A success must pass ``newton`` and ``challenge``, and ``diagnosis`` explains others.
"""
