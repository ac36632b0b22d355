"""Set one deck's source as a reveal.js page: "#" is its title, "##" a part and "###" a slide."""

from dataclasses import dataclass, field
from html import escape

from booktools.html import maths
from booktools.myst.blocks import Block, SourceError
from booktools.myst.edition import PART, slug
from booktools.slides.book import Book
from booktools.slides.content import Content

_PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="icon" href="../_static/favicon.svg">
<link rel="stylesheet" href="reveal/reveal.css">
<link rel="stylesheet" href="../_static/pgd-figures.css">
<link rel="stylesheet" href="../_static/mathjax/maths.css">
<link rel="stylesheet" href="slides.css">
<script src="../_static/moved.js"></script>
<script defer src="../_static/pgd-figures.js"></script>
<script defer src="reveal/reveal.js"></script>
<script defer src="reveal/notes.js"></script>
<script defer src="slides.js"></script>
</head>
<body>
<p class="loading">Setting the slides…<noscript> They need JavaScript.</noscript></p>
<main class="reveal" data-minutes="{minutes}"><div class="slides">
{slides}
</div></main>
</body>
</html>
"""


@dataclass
class Slide:
    title: str
    blocks: list[Block] = field(default_factory=list)


@dataclass
class Part:
    title: str
    minutes: int
    slides: list[Slide] = field(default_factory=list)


def outline(blocks: list[Block]) -> tuple[Slide, list[Part]]:
    """Group a deck's blocks into its title slide and its parts."""
    if not blocks or not blocks[0].text.startswith("# "):
        raise SourceError('a deck starts with "# Its title"')
    cover = current = Slide(blocks[0].argument)
    parts: list[Part] = []
    for block in blocks[1:]:
        if block.kind != "heading":
            if parts and not parts[-1].slides:
                raise SourceError(f'the part {parts[-1].title!r} must start with a "### Slide"')
            current.blocks.append(block)
        elif part := PART.fullmatch(block.text):
            parts.append(Part(part[1], int(part[2])))
        elif block.text.startswith("### ") and parts:
            parts[-1].slides.append(current := Slide(block.argument))
        else:
            raise SourceError(f'{block.text!r} is neither "## A part (10 min)" nor a slide of one')
    return cover, parts


def render(blocks: list[Block], book: Book, course: str = "") -> str:
    """The deck's page. ``course`` is the plain text of the course's name and lecturer."""
    cover, parts = outline(blocks)
    content = Content(book)
    route = "".join(f'<li><a href="#/{slug(p.title)}">{escape(p.title)}</a></li>' for p in parts)
    help_line = '<a href="../chapters/teaching.html">Teaching guide</a> · Press S for the notes'
    help_line = f"<b>{escape(course)}</b> · {help_line}" if course else help_line
    sections = [_section(cover, content, help_line, 'class="cover"', extra=f"<ol>{route}</ol>")]
    clock = 0
    for part in parts:
        timing = f"<p><b>{escape(part.title)}: minutes {clock} to {clock + part.minutes}.</b></p>"
        clock += part.minutes
        footer = escape(f"{cover.title} · {part.title}")
        for slide in part.slides:
            if slide is part.slides[0]:
                sections.append(
                    _section(slide, content, footer, f'id="{slug(part.title)}"', timing)
                )
            else:
                sections.append(_section(slide, content, footer))
    slides = maths.typeset("\n".join(sections))
    return _PAGE.format(title=escape(cover.title), minutes=clock, slides=slides)


def _section(
    slide: Slide,
    content: Content,
    footer: str,
    attributes: str = "",
    timing: str = "",
    extra: str = "",
) -> str:
    try:
        body = "\n".join(content.block(b) for b in slide.blocks if b.kind != "notes")
        notes = "".join(content.notes(b) for b in slide.blocks if b.kind == "notes")
        title = content.inline(slide.title)
    except SourceError as error:
        raise SourceError(f"on the slide {slide.title!r}: {error}") from None
    return (
        f'<section {attributes}><h2>{title}</h2><div class="body">{body}{extra}</div>'
        f'<footer>{footer}</footer><aside class="notes">{timing}{notes}</aside></section>'
    )
