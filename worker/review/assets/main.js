const views = { audit, sample, rates: { keys: {} } };
let view = "audit";

function show(name) {
  view = name;
  for (const button of document.querySelectorAll("[data-view]")) {
    button.ariaCurrent = String(button.dataset.view === name);
    byId(button.dataset.view).hidden = button.dataset.view !== name;
  }
}

function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.target.matches("input, select")) {
    if (event.key === "Enter" || event.key === "Escape") event.target.blur();
  } else if (Object.hasOwn(views[view].keys, event.key)) {
    event.preventDefault();
    views[view].keys[event.key]();
  }
}

store.load();
byId("download").onclick = () => {
  store.download(Object.fromEntries(Object.keys(data.samples).map((name) => [name, sample.estimate(name)])));
};
if (data.edits.length) {
  audit.start();
  sample.start();
  for (const button of document.querySelectorAll("[data-view]")) button.onclick = () => show(button.dataset.view);
  document.addEventListener("keydown", onKey);
  show("audit");
}
