const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const counted = (number) => number.toLocaleString("en");
const several = (number, noun) => `${counted(number)} ${noun}${number === 1 ? "" : "s"}`;

// For searching only. Which edits share a decision is settled by the `subject` that each row comes with.
const searchable = (text) => text.toLowerCase().replace(/[‘’ʼ`´]/g, "'");

// Strings become text nodes, so nothing that a post holds is ever read as markup.
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const note = (...content) => element("p", { className: "note" }, ...content);
const cell = (...content) => element("td", {}, ...content);
const numberCell = (text, className = "") => element("td", { className: `number ${className}` }, text);

// The user's text keeps its own direction, and does not reorder the page's words around it.
const isolated = (text) => element("bdi", {}, plain(text));

function emptyRow(columns, ...content) {
  return element("tr", {}, element("td", { colSpan: columns, className: "note" }, ...content));
}

// When a redraw replaces the button, the focus goes to the one with the same `name`.
function button(label, action, { className = "", name = label } = {}) {
  return element("button", { type: "button", className, name, onclick: () => action() }, label);
}

const link = (label, action, name = label) => button(label, action, { className: "link", name });

// Control characters could reorder or hide the text around them.
function plain(text) {
  const escaped = (character) => "\\u" + character.charCodeAt(0).toString(16).padStart(4, "0");
  return text.replace(/[\n\r\t]/g, " ").replace(/[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g, escaped);
}

// Takes a row, a decision or one use of an edit.
function describeEdit({ written, replacement, target }) {
  const shown = (text) => isolated(plain(text).replace(/^ | $/g, "␣") || "(nothing)");
  const meant = target === "mention" ? mentions.nameOf(replacement) : replacement;
  return [shown(written), " → ", element("b", {}, shown(meant))];
}

const describeScope = (decision) => (decision.community ? ` in ${plain(decision.community)}` : "");

function describeVerdict(decision) {
  if (!decision) return "Taken back";
  const labels = { accept: "Accepted", reject: "Rejected", retype: `Retyped: ${plain(decision.retyped ?? "")}` };
  return labels[decision.verdict] + describeScope(decision);
}

// Says what has just happened, in the bar that stays on the screen.
function say(...message) {
  byId("status").replaceChildren(...message);
}

// Shows a long list a part at a time. `render` takes a part, and gives its elements or a promise of them.
function growingList(items, render, step) {
  const list = element("div", {});
  let shown = 0;
  const more = button("Show more", async () => {
    const part = items.slice(shown, shown + step);
    shown += step;
    more.hidden = shown >= items.length;
    list.append(...(await render(part)));
  });
  more.click();
  return element("div", {}, list, more);
}

function grouped(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}
