"""A patch that misses its target fails the build."""

from types import SimpleNamespace

import pytest
from docutils import nodes
from sphinx_exercise.nodes import exercise_node

from booktools.site import patches


def test_each_patch_notices_that_its_target_has_changed(tmp_path):
    script = tmp_path / "_static/scripts/pydata-sphinx-theme.js"
    script.parent.mkdir(parents=True)
    script.write_text("a new theme")
    thebe = SimpleNamespace(handler=SimpleNamespace(__module__="sphinx_thebe"))
    app = SimpleNamespace(
        outdir=tmp_path,
        builder=SimpleNamespace(format="html", templates=SimpleNamespace(render=lambda *_: "<p>")),
        events=SimpleNamespace(listeners={"an-event": [thebe]}),
        registry=SimpleNamespace(css_files=[]),
        env=SimpleNamespace(get_domain=lambda name: object()),
        setup_extension=lambda name: None,
    )
    patches.drop_unneeded_scripts(app)
    works, bare = {"body": '<div class="citation">'}, nodes.section("", exercise_node())
    attempts = {
        "the stylesheet": lambda: patches.drop_thebe(app),
        "a listener": lambda: patches.drop_listeners(app, "sphinx.ext.mathjax"),
        "the script": lambda: app.builder.templates.render("page.html", {}),
        "the theme's list": lambda: patches.spare_the_layout(app, None),
        "how a numref": lambda: patches.share_doctrees(app),
        "the role": lambda: patches.mark_works_as_list_items(app, "", "", works, None),
        "the section": lambda: patches.unwrap_statements(app, bare, "one"),
    }
    for target, attempt in attempts.items():
        with pytest.raises(patches.PatchError, match=f"did not find {target}"):
            attempt()
