/** Show what a reference means where it stands, on hover, on focus, or on a first tap. */
import { all, inSite, load, make } from "./dom.js";

const TARGET = /^(thm|lem|prop|cor|def|alg|ex|example|rem|remark|equation|fig)-|^id\d+$/;

/** @param {EventTarget | null} node The link at a node, if it may have a preview. */
function referenceAt(node) {
  const link = /** @type {Element} */ (node)?.closest?.("article a.reference.internal");
  const isOutside = link && !link.closest(".book-preview");
  return isOutside && link instanceof HTMLAnchorElement && TARGET.test(link.hash.slice(1))
    ? link
    : null;
}

export function startPreviews() {
  const box = make("div", { class: "book-preview", id: "book-preview", role: "note", hidden: "" });
  all("article")[0]?.append(box);
  /** @type {HTMLAnchorElement | null} */
  let current = null;
  let [timer, wasTouch, wasOpen] = [0, false, false];

  function hide() {
    clearTimeout(timer);
    current?.removeAttribute("aria-describedby");
    [current, box.hidden] = [null, true];
  }

  /** @param {HTMLAnchorElement} link */
  async function show(link) {
    if (link === current) return clearTimeout(timer);
    hide();
    current = link;
    const page = link.pathname.replace(/^.*\/|\.html$/g, "");
    await load(`_static/previews/${page}.js`);
    const content = Reflect.get(window, "pgdPreviews")?.[page]?.[link.hash.slice(1)];
    if (!content || link !== current) return;
    box.innerHTML = content; // The build wrote this, from the book's own pages.
    for (const a of all("a[href]", box)) {
      a.setAttribute("href", new URL(a.getAttribute("href") ?? "", inSite("chapters/")).href);
    }
    box.append(make("a", { href: link.href, class: "book-go" }, "Go there"));
    link.removeAttribute("title");
    link.setAttribute("aria-describedby", box.id);
    box.hidden = false;
    const { left, top, bottom } = link.getClientRects()[0];
    const [above, below] = [top - 64, innerHeight - bottom - 16];
    const isBelow = below >= box.scrollHeight || below > above;
    box.style.maxHeight = `${isBelow ? below : above}px`;
    const room = document.documentElement.clientWidth - box.offsetWidth - 8;
    box.style.left = `${Math.max(8, Math.min(left - 40, room))}px`;
    box.style.top = `${isBelow ? bottom + 6 : top - 6 - box.offsetHeight}px`;
  }

  /** @type {(action: () => void, delay: number) => void} */
  const later = (action, delay) => void (clearTimeout(timer), (timer = setTimeout(action, delay)));
  document.addEventListener("pointerover", ({ target, pointerType }) => {
    const link = referenceAt(target);
    if (pointerType === "touch") return;
    if (link) later(() => show(link), 150);
    else if (box.contains(/** @type {Node} */ (target))) clearTimeout(timer);
    else if (current !== document.activeElement) later(hide, 250);
  });
  document.addEventListener("pointerdown", ({ target, pointerType }) => {
    wasTouch = pointerType === "touch";
    wasOpen = current !== null && referenceAt(target) === current;
    if (!wasOpen && !box.contains(/** @type {Node} */ (target))) hide();
  });
  document.addEventListener("click", (event) => {
    const link = referenceAt(event.target);
    if (link && wasTouch && !wasOpen) {
      event.preventDefault();
      show(link);
    } else if (/** @type {Element} */ (event.target).closest("a")) hide();
  });
  document.addEventListener("focusin", ({ target }) => {
    const link = referenceAt(target);
    // The browser may still have to scroll to the link.
    if (link?.matches(":focus-visible")) later(() => show(link), 100);
    else if (!link && !box.contains(/** @type {Node} */ (target))) hide();
  });
  document.addEventListener("keydown", ({ key }) => key === "Escape" && hide());
  addEventListener("scroll", () => box.hidden || hide());
}
