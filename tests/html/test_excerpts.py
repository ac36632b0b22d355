"""A part of a built page works in another document."""

from bs4 import BeautifulSoup

from booktools.html.excerpts import excerpt

PAGE = """<div id="a"><a href="#b">1</a><a href="two.html?k=1#c">2</a>
<a href="../slides/s.html">3</a>
<a href="https://example.org/x#y">4</a><a class="headerlink">#</a><img src="../_images/p.svg">
<svg id="picture"><clipPath id="clip"></clipPath><use href="#clip"></use></svg><i>extra</i></div>"""


def test_links_work_from_any_folder_and_a_drawing_keeps_its_ids():
    original = BeautifulSoup(PAGE, "html.parser").div
    tag = excerpt(original, "one.html", without="i")
    assert [link["href"] for link in tag.select("a")] == [
        "../chapters/one.html#b",
        "../chapters/two.html?k=1#c",
        "../slides/s.html",
        "https://example.org/x#y",
    ]
    assert [node["id"] for node in tag.select("[id]")] == ["clip"] and "id" not in tag.attrs
    assert (tag.use["href"], tag.img["src"], tag.i) == ("#clip", "../_images/p.svg", None)
    assert original == BeautifulSoup(PAGE, "html.parser").div


def test_ids_and_links_can_be_renamed_or_dropped():
    tag = excerpt(
        BeautifulSoup(PAGE, "html.parser").div,
        "one.html",
        rename=str.upper,
        link=lambda address: address.fragment or None,
    )
    assert tag["id"] == "A"
    assert [link.get("href") for link in tag.select("a")][:3] == ["b", "c", None]
