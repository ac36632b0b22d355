"""A one-chapter book with the real configuration, for tests that change or break a book."""

import shutil

from booktools import ROOT

CHAPTER = """\
---
jupytext:
  text_representation: {extension: .md, format_name: myst}
kernelspec: {name: python3, display_name: Python 3, language: python}
---

# A chapter

:::{prf:lemma} First
:label: lem-first

$$
a = b
$$ (eq-first)
:::

:::{prf:theorem} Second
:label: thm-second

It holds.
:::

:::{prf:proof}
By {eq}`eq-first`.
:::

```{code-cell} ipython3
print(6 * 7)
```
"""


def small_book(folder, chapter=CHAPTER):
    (folder / "chapters").mkdir(parents=True, exist_ok=True)
    (folder / "chapters" / "index.md").write_text("# A book\n", "utf-8")
    (folder / "chapters" / "01-one.md").write_text(chapter, "utf-8")
    (folder / "chapters" / "references.bib").touch()
    (folder / "_toc.yml").write_text(
        "format: jb-book\nroot: chapters/index\nparts:\n"
        "  - numbered: 2\n    chapters:\n      - file: chapters/01-one\n"
    )
    shutil.copy(ROOT / "_config.yml", folder)
    shutil.copytree(
        ROOT / "booktools" / "static", folder / "booktools" / "static", dirs_exist_ok=True
    )
    return folder
