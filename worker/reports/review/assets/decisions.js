// Few enough lines that drawing them again after each change takes no noticeable time.
const DECISIONS_AT_A_TIME = 200;

// Every decision, whether or not this feed has its edit, and the other work that this browser keeps.
const decisionList = {
  keys: {
    u: () => steps.undo(),
    U: () => steps.redo(),
    "/": () => byId("decision-search").select(),
  },
  limit: DECISIONS_AT_A_TIME,

  start() {
    byId("decision-search").addEventListener("input", () => this.draw());
    byId("more-decisions").onclick = () => {
      this.limit += DECISIONS_AT_A_TIME;
      this.draw();
    };
    byId("afresh").onclick = () => this.startAfresh();
  },

  startAfresh() {
    if (!store.startAfresh()) return say("This browser cannot keep your changes, so they are not set aside.");
    steps.forget();
    say("Your changes are set aside, under “Other work in this browser”.");
  },

  draw() {
    const search = searchable(byId("decision-search").value.trim());
    const isFound = ([, { written, replacement, retyped, community }]) => {
      return [written, replacement, retyped, community].some((text) => searchable(text ?? "").includes(search));
    };
    const given = [...store.given.decisions].map(([key, { value }]) => [key, value]);
    const found = [...new Map([...given, ...store.decisions])].filter(isFound);
    const lines = found.slice(0, this.limit).map(([key, decision]) => this.line(key, decision));
    byId("decided").replaceChildren(...(lines.length ? lines : [emptyRow(4, "No decisions.")]));
    byId("more-decisions").hidden = found.length <= this.limit;
    byId("afresh").disabled = !store.changes.size;

    const otherWork = storage.otherWork().map((work) => this.workLine(work));
    byId("other-work").replaceChildren(...(otherWork.length ? otherWork : [note("None.")]));
  },

  line(key, decision) {
    const holds = store.decisions.has(key);
    const verdict = describeVerdict(holds ? { ...decision, community: null } : null);
    const toggle = () => steps.decide(key, holds ? null : decision);
    return element(
      "tr",
      {},
      cell(...describeEdit(decision), decision.target === "mention" ? " (mention)" : ""),
      cell(decision.community ? isolated(decision.community) : "All communities"),
      cell(element("span", { className: holds ? decision.verdict : "note" }, verdict)),
      cell(button(holds ? "Take back" : "Restore", toggle, { name: key })),
    );
  },

  workLine(work) {
    const inTable = (table) => work.changes.filter((change) => change.table === table);
    const valuesOf = (table) => inTable(table).flatMap((change) => change.value ?? []);
    const judgements = valuesOf("judgements");
    const holds = `${several(inTable("decisions").length, "decision")} and ${several(judgements.length, "judgement")}`;
    const download = () => saveFile(valuesOf("decisions"), judgements, precision.of(judgements));
    const bringIn = () => {
      const updates = store.bringIn(work);
      steps.perform(`Brought in ${counted(updates.length)} that this report lacked`, updates);
    };
    const forget = () => {
      for (const name of work.names) storage.remove(name);
      store.apply();
    };
    const [name] = work.names;
    const confirm = button("Delete for good", forget, { name: `delete ${name}` });
    const askFirst = button("Delete", () => askFirst.replaceWith(confirm), { name: `delete ${name}` });
    return element(
      "div",
      { className: "controls" },
      element("span", {}, element("b", {}, isolated(work.title)), `: ${holds}`),
      button("Download", download),
      button("Bring in", bringIn, { name: `bring in ${name}` }),
      askFirst,
    );
  },
};
