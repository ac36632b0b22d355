"""The one reader of the chapters and the decks. It needs no Sphinx build, and runs no cell.

``parser`` has the grammar, ``blocks`` and ``chapters`` make a tree of a file, ``labels`` numbers
it, and ``course`` says which edition is read. ``edition`` and ``prose`` write that edition.
"""
