// Joins the site's pages into one document for printing. booktools.pdf calls `window.printing`.

/** @typedef {{part: string, html: string}} Page */
/** @typedef {{title: string, author: string, course: string, notice: string, address: string, pages: Page[]}} Book */
/** @typedef {{level: number, id: string, text: string}} Heading */

const SMALLEST = 0.6; // Of its usual size. What would need to be smaller is a fault.
const SHORT = 260; // Pixels. A box or listing that is no taller stays on one page.

/** @type {(root: ParentNode, selector: string) => HTMLElement[]} */
const all = (root, selector) => /** @type {HTMLElement[]} */ ([...root.querySelectorAll(selector)]);

/** @type {(tag: string, className: string, ...children: (Node | string)[]) => HTMLElement} */
function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

/** @param {Page} page */
function chapter({ html }) {
  const holder = element("div", "");
  holder.innerHTML = html; // The build wrote this, from the book's own pages.
  return /** @type {HTMLElement} */ (holder.firstElementChild);
}

/** Shrink what is too wide, keep short boxes whole, and return what still does not fit. */
function fit() {
  const wide = all(document, "div.math > mjx-container, table, .output pre, p")
    .map((box) => {
      const room = box.matches("table") ? (box.parentElement ?? box) : box;
      return { box, scale: room.clientWidth / box.scrollWidth };
    })
    .filter(({ scale }) => scale < 0.995);
  const short = all(document, ".admonition, .sd-dropdown, .cell, .highlight, table, li").filter(
    (box) => box.offsetHeight <= SHORT,
  );
  for (const box of short) box.classList.add("short");
  for (const { box, scale } of wide) box.style.zoom = `${0.99 * scale}`;
  return wide.filter(({ scale }) => scale < SMALLEST).map(({ box }) => box);
}

/** @type {(book: Book, articles: HTMLElement[]) => {front: HTMLElement, headings: Heading[]}} */
function frontMatter(book, articles) {
  const contents = element("nav", "", element("h1", "", "Contents"));
  /** @type {Heading[]} */
  const headings = [];
  book.pages.forEach(({ part }, i) => {
    if (part && part !== book.pages[i - 1].part) contents.append(element("h2", "", part));
    for (const title of all(articles[i], "h1, h2")) {
      const level = Number(title.tagName[1]);
      const id = (level === 1 ? articles[i] : title.closest("section"))?.id ?? "";
      const words = element("span", "", ...title.cloneNode(true).childNodes);
      const entry = element("a", `level-${level}`, words, element("span", "page-number"));
      entry.setAttribute("href", `#${id}`);
      contents.append(entry);
      const plain = /** @type {HTMLElement} */ (title.cloneNode(true));
      for (const formula of all(plain, "[data-tex]")) {
        formula.replaceWith(formula.dataset.tex?.replaceAll("\\", "") ?? "");
      }
      headings.push({ level, id, text: plain.textContent ?? "" });
    }
  });
  const cover = element(
    "header",
    "",
    element("h1", "", book.title),
    element("p", "course", book.course),
    element("p", "author", book.author),
    element("p", "", "Each live figure is printed as it opens. On the website, it moves."),
    element("p", "", book.address),
    element("p", "", book.notice),
  );
  return { front: element("div", "front", cover, contents), headings };
}

/** @type {(book: Book) => Promise<{headings: Heading[], faults: string[]}>} */
async function layOut(book) {
  const articles = book.pages.map(chapter);
  const { front, headings } = frontMatter(book, articles);
  const runningHeads = headings
    .filter(({ level }) => level === 1)
    .map(({ text }, i) => {
      articles[i].style.setProperty("page", `chapter-${i}`);
      return `@page chapter-${i} { @bottom-left { content: "${CSS.escape(text)}" } }`;
    });
  document.head.append(element("style", "", ...runningHeads));
  // A layout of the whole book takes seconds, so none is made until all has loaded.
  document.body.hidden = true;
  document.body.append(front, ...articles);
  document.fonts.forEach((font) => font.load());
  await document.fonts.ready;
  await Promise.allSettled([...document.images].map((image) => image.decode()));
  document.body.hidden = false;
  // The second printing is of the front matter alone.
  window.onafterprint = () => articles.forEach((article) => article.remove());

  const troubles = {
    "too wide": fit(),
    "no picture": [...document.images].filter((image) => !image.naturalWidth),
  };
  const faults = Object.entries(troubles).flatMap(([kind, nodes]) =>
    nodes.map((node) => `${kind}, in ${node.closest("[id]")?.id.replace("--", ".html#")}`),
  );
  return { headings, faults };
}

/** @param {Record<string, number>} numbers The page of each id. */
function numberContents(numbers) {
  for (const entry of all(document, "nav a")) {
    const id = entry.getAttribute("href")?.slice(1) ?? "";
    entry.lastChild?.appendChild(new Text(`${numbers[id]}`));
    entry.removeAttribute("href");
  }
}

Object.assign(window, { printing: { layOut, numberContents } });
