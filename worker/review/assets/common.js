const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const counted = (number) => number.toLocaleString("en");

// Strings become text nodes, so nothing that a post holds is ever read as markup.
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// Control characters could reorder or hide the text around them.
function plain(text) {
  const escaped = (character) => "\\u" + character.charCodeAt(0).toString(16).padStart(4, "0");
  return text.replace(/[\n\r\t]/g, " ").replace(/[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g, escaped);
}

function describeEdit(written, replacement) {
  const shown = (text) => plain(text).replace(/^ | $/g, "␣") || "(nothing)";
  return [element("bdi", {}, shown(written)), " → ", element("b", {}, element("bdi", {}, shown(replacement)))];
}

function inContext(use) {
  const source = ["post " + use.post, use.community].filter(Boolean).map(plain).join(", ");
  const marked = element("mark", {}, plain(use.written));
  return element("p", {}, plain(use.before), marked, plain(use.after), element("span", { className: "note" }, ` (${source})`));
}
