const views = { edits: audit, suggestions: audit, spellings: audit, sample, decisions: decisionList, rates: { keys: {}, draw() {} } };
const tabs = [...document.querySelectorAll("[data-view]")];
let view = null;

function show(name) {
  view = name;
  const section = views[name] === audit ? "audit" : name;
  for (const tab of tabs) tab.ariaCurrent = String(tab.dataset.view === name);
  for (const one of document.querySelectorAll("section")) one.hidden = one.id !== section;
  byId("bar").hidden = name === "sample" || name === "rates";
  if (views[name] === audit) audit.open(name);
  else views[name].draw();
}

// Brings a decision's row on to the screen. One that no row has is shown in the list of decisions.
function reveal(subject, community) {
  if (view === "decisions" || !subject.list) return show("decisions");
  show(subject.list);
  audit.reveal(subject, community);
}

function drawWork() {
  audit.indexDecisions();
  decisionList.drawNotices();
  byId("decided-count").textContent = counted(store.decisions.size);
  [byId("undo").disabled, byId("redo").disabled] = [!steps.done.length, !steps.undone.length];
  if (view) views[view].draw();
}

function download() {
  store.load();
  const figures = Object.keys(data.samples).map((name) => [name, sample.estimate(name) ?? data.earlier.precision[name] ?? null]);
  const carried = figures.filter(([name, figure]) => figure && !sample.estimate(name)).map(([name]) => name);
  store.download([...store.decisions.values()], [...store.judgements.values()], Object.fromEntries(figures), store.nameDownload(), carried);
  if (audit.drafts.size) say(`The download lacks ${several(audit.drafts.size, "retyped text")} that you have not saved.`);
}

function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.repeat && event.key === "Enter") return event.preventDefault();
  if (event.target.matches("input, select")) {
    if (event.key === "Enter" || event.key === "Escape") event.target.blur();
  } else if (Object.hasOwn(views[view].keys, event.key)) {
    event.preventDefault();
    // A key that is held down may move, but would decide on rows unseen.
    if (!event.repeat || /^([jk]|Arrow.*)$/.test(event.key)) views[view].keys[event.key]();
  }
}

// The second click of a double click would act on whatever has taken the first one's place.
function ignoreSecondClick(event) {
  if (event.detail > 1 && event.target.closest("button:not(#next, #previous, #undo, #redo), #rows")) event.stopPropagation();
}

// After a choice with the pointer, the keys go back to the list. After one with the keys, they stay.
function releaseAfterPointer(select) {
  let isByPointer = false;
  select.addEventListener("pointerdown", () => (isByPointer = true));
  select.addEventListener("keydown", () => (isByPointer = false));
  select.addEventListener("change", () => isByPointer && select.blur());
}

if (tabs.length) {
  store.onChange = drawWork;
  store.start();
  for (const part of [audit, sample, decisionList]) part.start();
  for (const tab of tabs) tab.onclick = () => show(tab.dataset.view);
  [byId("download").onclick, byId("undo").onclick, byId("redo").onclick] = [download, steps.undo, steps.redo];
  document.querySelectorAll("select").forEach(releaseAfterPointer);
  document.addEventListener("keydown", onKey);
  document.addEventListener("click", ignoreSecondClick, true);
  show(tabs[0].dataset.view);
}
