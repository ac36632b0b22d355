"""The functions that the chapters define: exercises' stubs and model solutions."""

import ast
import functools

from booktools.myst.chapters import read_chapters
from booktools.myst.definitions import cells, needed_for

pages = functools.cache(read_chapters)


def find(kind, function):
    """Return the one block of this kind that defines the function, and its page."""
    found = [
        (block, page)
        for page in pages()
        for block in page.blocks
        if block.kind == kind and any(f"def {function}(" in cell for cell in cells(block))
    ]
    assert len(found) == 1, f"{len(found)} blocks of kind {kind} define {function}"
    return found[0]


def run(block, page, function):
    """Return a block's function, with the earlier imports and functions that it needs."""
    namespace = {}
    exec(compile(ast.Module(needed_for({function}, block, page), []), page.name, "exec"), namespace)
    return namespace[function]
