"""Run the chapters in parallel into MyST-NB's cache, and drop that cache when the code changes."""

import shutil
from pathlib import Path

from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn
from myst_nb.core.read import is_myst_markdown_notebook, read_myst_markdown_notebook
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.errors import SphinxError
from sphinx.util import logging

from booktools import ROOT
from booktools.build import fingerprint
from booktools.myst import course
from booktools.notebooks.kernels import NotebookError, run_all

logger = logging.getLogger(__name__)


def choose_cache(app: Sphinx, config: Config) -> None:
    """Name the cache after all that outputs depend on. A new name makes Sphinx reread each page."""
    name = fingerprint([ROOT / "requirements.txt", ROOT / "pgdlib", ROOT / "pgdbook"])
    cache = Path(app.outdir).parent / ".jupyter_cache" / name
    for old in cache.parent.glob("[0-9a-f]" * len(name)):
        if old != cache:
            shutil.rmtree(old, ignore_errors=True)
    config.nb_execution_cache_path = str(cache)


def fill_cache(app: Sphinx, env: BuildEnvironment, docnames: list[str]) -> None:
    cache = get_cache(app.config.nb_execution_cache_path)
    missing = {}
    for docname in docnames:
        text = course.load(Path(app.srcdir)).text(Path(env.doc2path(docname)))
        if is_myst_markdown_notebook(text):
            notebook = read_myst_markdown_notebook(text)
            try:
                cache.match_cache_notebook(notebook)
            except KeyError:
                missing[docname] = notebook
    try:
        for docname, seconds in run_all(missing, static=True):
            logger.info("ran %s in %.1f s", docname, seconds)
            bundle = CacheBundleIn(missing[docname], docname, data={"execution_seconds": seconds})
            cache.cache_notebook_bundle(bundle, check_validity=False, overwrite=True)
    except NotebookError as error:
        raise SphinxError(str(error)) from None


def setup(app: Sphinx) -> None:
    app.connect("config-inited", choose_cache)
    app.connect("env-before-read-docs", fill_cache)
