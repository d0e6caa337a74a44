const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const counted = (number) => number.toLocaleString("en");
const several = (number, noun) => `${counted(number)} ${noun}${number === 1 ? "" : "s"}`;
// As Lexnorm compares words: in lower case, and with straight apostrophes.
const folded = (text) => text.toLowerCase().replace(/[‘’ʼ`´]/g, "'");

// Strings become text nodes, so nothing that a post holds is ever read as markup.
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const note = (text) => element("p", { className: "note" }, text);

function button(label, action, className = "") {
  const onclick = (event) => {
    event.stopPropagation();
    action();
  };
  return element("button", { type: "button", className, onclick }, label);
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

function describeVerdict(decision) {
  const labels = { accept: "Accepted", reject: "Rejected", retype: `Retyped: ${plain(decision.retyped ?? "")}` };
  return labels[decision.verdict] + (decision.community ? ` in ${plain(decision.community)}` : "");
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
    const part = items.slice(shown, (shown += step));
    more.hidden = shown >= items.length;
    list.append(...(await render(part)));
  });
  more.click();
  return element("div", {}, list, more);
}
