/** @file A graded class: what needs attention, the items, and every student. */
/** @import {GradedClass, GradedItem, GradedStudent} from "../types.js" */
import { folded, make } from "../dom.js";

const STATUSES = ["right", "wrong", "unreadable", "missing"];

/** @param {string | number} value */
const numberCell = (value) => make("td", { class: "number" }, String(value));

/**
 * @param {string} title
 * @param {string[]} numbers the titles of the columns after the first
 * @param {HTMLElement[]} rows
 */
function table(title, numbers, rows) {
  const titles = numbers.map((text) => make("th", { scope: "col", class: "number" }, text));
  const heading = make("tr", {}, make("th", { scope: "col" }, title), ...titles);
  return make("table", {}, make("thead", {}, heading), make("tbody", {}, ...rows));
}

/** @param {GradedClass} graded */
function attentionCard({ topics }) {
  const lists = topics.map(({ heading, lines }) =>
    folded(`${heading}: ${lines.length}`, make("ul", {}, ...lines.map((line) => make("li", {}, line)))),
  );
  const heading = make("h2", {}, "Look at these before the grades go out");
  return lists.length > 0 && make("section", { class: "card attention" }, heading, ...lists);
}

/** @param {GradedClass} graded */
function itemsCard({ students }) {
  const working = students.filter(({ submitted }) => submitted);
  const rows = students[0].items.map(({ name, max_score: points }, i) => {
    const grades = working.map(({ items }) => items[i]);
    const mean = grades.reduce((sum, { score }) => sum + score, 0) / Math.max(grades.length, 1);
    const counts = STATUSES.map((status) => grades.filter((each) => each.status === status).length);
    const cells = [points, mean.toFixed(2), ...counts].map(numberCell);
    return make("tr", {}, make("th", { scope: "row" }, name), ...cells);
  });
  const items = table("item", ["points", "mean", ...STATUSES], rows);
  return make("section", { class: "card items" }, make("h2", {}, "Items"), items);
}

/** @param {GradedItem} item */
function itemLines({ name, status, score, max_score: points, file, diagnoses, notes }) {
  return make(
    "div",
    { class: "item" },
    make("b", {}, `${name}: ${score} / ${points} `),
    make("span", { class: status === "right" ? "ok" : "fail" }, `${status} `),
    make("span", { class: "about" }, file),
    ...diagnoses.map(({ lost, message }) => make("p", {}, lost > 0 && `−${lost}: `, message)),
    notes.length > 0 && make("p", { class: "about" }, `At no cost: ${notes.join(" ")}`),
  );
}

/**
 * The reasons are made only when they are opened.
 * @param {GradedStudent} student
 */
function studentRow({ student, score, max_score: points, submitted, held, remarks, items }) {
  const summary = make(
    "summary",
    {},
    make("span", { class: "name" }, student),
    make("span", { class: "about" }, remarks),
    make("meter", { max: String(points), value: String(score), "aria-hidden": "true" }),
    make("b", {}, held > 0 ? "no grade" : submitted ? `${score} / ${points}` : "–"),
  );
  const row = make("details", { class: held > 0 ? "student held" : "student" }, summary);
  row.addEventListener("toggle", () => row.append(...items.map(itemLines)), { once: true });
  return row;
}

/** @param {GradedClass} graded */
export function classCards(graded) {
  const heading = make("h2", {}, `Students: ${graded.students.length}`);
  return [
    attentionCard(graded),
    itemsCard(graded),
    make("section", { class: "card" }, heading, ...graded.students.map(studentRow)),
  ];
}
