/** The form of the practice page: ask, judge, explain, and ask again. */
import { htmlText } from "../../pgdbook/widgets/js/draw/text.js";
import { element, h } from "../../pgdbook/widgets/js/draw/tree.js";
import { all, button, make } from "./dom.js";
import { generate, judge } from "./practice/kinds.js";

const REMARKS = {
  right: "right",
  wrong: "not right yet",
  sign: "check the sign",
  digits: "close: give three significant digits, or a fraction",
  unreadable: "write a number, such as −3/4 or 0.75",
};

/** @param {string} text A paragraph in which a long formula may break at its spaces. */
function paragraph(text) {
  const node = element(h("p", {}, htmlText(text)));
  for (const part of all("span", node)) {
    part.textContent = part.textContent?.replace(/([=≤≥,])\u00a0/g, "$1 ") ?? "";
  }
  return node;
}

/** @param {HTMLElement} form */
function start(form) {
  const choice = /** @type {HTMLSelectElement} */ (all("select", form)[0]);
  const question = make("div", { class: "practice-question", "aria-live": "polite" });
  const fields = make("div", { class: "practice-answers" });
  const feedback = make("div", { class: "practice-feedback", role: "status" });
  const solution = make("div", { class: "practice-solution", "aria-live": "polite" });
  /** @type {import("./practice/numbers.js").Problem} */
  let problem;

  function ask() {
    const kinds = [...choice.options].map((option) => option.value).filter(Boolean);
    const [kind, before] = [
      choice.value || kinds[Math.floor(Math.random() * kinds.length)],
      problem,
    ];
    do {
      form.dataset.seed = String(Math.floor(Math.random() * 2 ** 48));
      problem = generate(kind, Number(form.dataset.seed));
    } while (problem.question === before?.question);
    form.dataset.kind = kind;
    question.replaceChildren(paragraph(problem.question));
    const typing = { autocomplete: "off", autocapitalize: "off", spellcheck: "false" };
    fields.replaceChildren(
      ...problem.answers.map(([name]) =>
        element(h("label", {}, h("span", {}, htmlText(name)), h("input", typing))),
      ),
    );
    for (const part of [feedback, solution]) part.replaceChildren();
  }

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const faults = [...fields.querySelectorAll("input")].flatMap((input, i) => {
      const [name, value] = problem.answers[i];
      const verdict = judge(input.value, value);
      input.setAttribute("aria-invalid", String(verdict !== "right"));
      return verdict === "right" ? [] : [paragraph(`${name}: ${REMARKS[verdict]}.`)];
    });
    feedback.replaceChildren(...(faults.length ? faults : [make("p", {}, "✓ That is right.")]));
  });
  choice.addEventListener("change", ask);
  const buttons = [
    make("button", { class: "book-button" }, "Check"),
    button("Show the solution", () => solution.replaceChildren(...problem.solution.map(paragraph))),
    button("Another problem", ask),
  ];
  form.append(question, fields, make("div", { class: "book-bar" }, ...buttons), feedback, solution);
  ask();
}

all("form.practice").forEach(start);
