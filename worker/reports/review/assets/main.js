const rates = { keys: {}, draw() {} };
const views = { edits: audit, suggestions: audit, spellings: audit, sample, decisions: decisionList, rates };
const tabs = [...document.querySelectorAll("[data-view]")];
// A key that is held down may move, but any other would decide on rows unseen.
const REPEATABLE_KEYS = ["j", "k", "ArrowDown", "ArrowUp"];
let view = null;

function show(name) {
  view = name;
  const isAList = views[name] === audit;
  const section = isAList ? "audit" : name;
  for (const tab of tabs) tab.ariaCurrent = String(tab.dataset.view === name);
  for (const one of document.querySelectorAll("section")) one.hidden = one.id !== section;
  byId("bar").hidden = name === "sample" || name === "rates";
  if (isAList) audit.open(name);
  else views[name].draw();
}

function drawWork() {
  conflicts.draw();
  byId("decided-count").textContent = counted(store.decisions.size);
  if (view) views[view].draw();
}

function download() {
  // Another tab may have changed the work a moment ago.
  store.load();
  saveFile([...store.decisions.values()], [...store.judgements.values()], precision.all(), store.nameDownload());
  if (audit.drafts.size) {
    say(`The download lacks ${several(audit.drafts.size, "retyped text")} that you have not saved.`);
  }
}

function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.repeat && event.key === "Enter") return event.preventDefault();
  if (byId("post-dialog").open) return;
  if (event.target.matches("input, select")) {
    if (event.key === "Enter" || event.key === "Escape") event.target.blur();
    return;
  }
  const { keys } = views[view];
  if (!Object.hasOwn(keys, event.key)) return;
  event.preventDefault();
  if (event.repeat && !REPEATABLE_KEYS.includes(event.key)) return;
  const restoreFocus = keepFocus();
  keys[event.key]();
  restoreFocus();
}

// The second click of a double click would act on whatever has replaced the first one's target.
function ignoreSecondClick(event) {
  const isRedrawn = event.target.closest("button:not(#next, #previous, #undo, #redo), #rows, dialog");
  if (event.detail > 1 && isRedrawn) event.stopPropagation();
}

function startPostDialog() {
  const dialog = byId("post-dialog");
  byId("close-post").onclick = () => dialog.close();
  dialog.onclick = (event) => {
    // The content fills the dialog, so this click is beside it.
    if (event.target === dialog) dialog.close();
  };
}

function start() {
  store.onChange = drawWork;
  store.start();
  audit.start();
  sample.start();
  decisionList.start();
  steps.drawButtons();
  startPostDialog();
  for (const tab of tabs) tab.onclick = () => show(tab.dataset.view);
  byId("download").onclick = download;
  byId("undo").onclick = () => steps.undo();
  byId("redo").onclick = () => steps.redo();
  document.querySelectorAll("select").forEach(releaseAfterPointer);
  document.addEventListener("keydown", onKey);
  document.addEventListener("click", ignoreSecondClick, true);
  keepFocusOnPress();
  show(tabs[0].dataset.view);
}

if (tabs.length) start();
