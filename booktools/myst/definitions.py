"""The function that a chapter's exercise or solution defines, with all that it needs."""

import ast

from booktools.myst.blocks import Block
from booktools.myst.chapters import Page
from booktools.page_python.worker import needs


def cells(block: Block) -> list[str]:
    """The code of the cells in a block."""
    return [inner.text for inner in block.walk() if inner.kind == "code-cell"]


def defined_by(node: ast.stmt) -> set[str]:
    if isinstance(node, ast.Import | ast.ImportFrom):
        return {alias.asname or alias.name.partition(".")[0] for alias in node.names}
    return {node.name} if isinstance(node, ast.FunctionDef) else set()


def needed_for(names: set[str], block: Block, page: Page) -> list[ast.stmt]:
    """The imports and functions, up to the end of a block, that define these names and theirs."""
    before = [b.text for b in page.blocks[: page.blocks.index(block)] if b.kind == "code-cell"]
    needed, nodes = set(names), list[ast.stmt]()
    for node in reversed(ast.parse("\n".join(before + cells(block))).body):
        if defined_by(node) & needed:
            unit = needs.split(0, ast.unparse(node))[-1]
            needed = (needed | unit.reads | unit.late) - defined_by(node)
            nodes.insert(0, node)
    return nodes
