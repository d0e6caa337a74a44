// The list of distinct edits. Only one page of it is ever in the document, which keeps a large feed quick.
const audit = {
  pageSize: 50,
  shown: [],
  cursor: 0,
  isRetyping: false,
  history: [],

  start() {
    const fill = (id, values) => {
      for (const value of [...new Set(values)].sort()) byId(id).append(new Option(plain(value), value));
      byId(id).hidden = byId(id).length === 1;
    };
    fill("kind", data.edits.flatMap((edit) => edit.kinds));
    fill("risk", data.edits.flatMap((edit) => edit.risks));
    fill("community", data.edits.flatMap((edit) => Object.keys(edit.communities)));
    for (const edit of data.edits) edit.searched = [edit.written, edit.replacement, ...edit.posts].join("\n").toLowerCase();
    byId("search").addEventListener("input", () => this.filter());
    for (const id of ["kind", "risk", "community", "state"]) {
      byId(id).addEventListener("change", () => (this.filter(), byId(id).blur()));
    }
    byId("previous").onclick = () => this.moveTo(this.pageStart() - this.pageSize);
    byId("next").onclick = () => this.moveTo(this.pageStart() + this.pageSize);
    this.filter();
  },

  keys: {
    j: () => audit.moveTo(audit.cursor + 1),
    k: () => audit.moveTo(audit.cursor - 1),
    ArrowDown: () => audit.moveTo(audit.cursor + 1),
    ArrowUp: () => audit.moveTo(audit.cursor - 1),
    a: () => audit.decide("accept"),
    r: () => audit.decide("reject"),
    e: () => audit.retype(),
    u: () => audit.undo(),
    "/": () => byId("search").select(),
  },

  community: () => byId("community").value || null,

  decisionOn(edit) {
    return store.decisions.get(store.keyOf(edit, this.community())) || store.decisions.get(store.keyOf(edit, null));
  },

  filter() {
    const search = byId("search").value.trim().toLowerCase();
    const [kind, risk, community, state] = ["kind", "risk", "community", "state"].map((id) => byId(id).value);
    this.shown = data.edits.filter(
      (edit) =>
        edit.searched.includes(search) &&
        (!kind || edit.kinds.includes(kind)) &&
        (!risk || edit.risks.includes(risk)) &&
        (!community || Object.hasOwn(edit.communities, community)) &&
        (!state || state === (this.decisionOn(edit)?.verdict ?? "open")),
    );
    this.cursor = 0;
    this.draw();
  },

  pageStart() {
    return this.cursor - (this.cursor % this.pageSize);
  },

  moveTo(position) {
    this.cursor = Math.max(0, Math.min(position, this.shown.length - 1));
    this.isRetyping = false;
    this.draw();
    byId("rows").querySelector('[aria-selected="true"]')?.scrollIntoView({ block: "nearest" });
  },

  decide(verdict, retyped) {
    const edit = this.shown[this.cursor];
    if (!edit) return;
    const community = this.community();
    const key = store.keyOf(edit, community);
    const examples = this.examplesOf(edit).filter((use) => !community || use.community === community);
    this.history.push({ edit, key, before: store.decisions.get(key) ?? null });
    store.set("decisions", key, { written: edit.written, replacement: edit.replacement, verdict, retyped, community, examples });
    this.moveTo(this.cursor + 1);
  },

  retype() {
    this.isRetyping = true;
    this.draw();
    byId("retyped")?.select();
  },

  // With nothing done since the page was opened, it clears the decision under the cursor.
  undo() {
    const current = this.shown[this.cursor];
    const last = this.history.pop() ?? (current && { edit: current, key: store.keyOf(current, this.community()), before: null });
    if (!last) return;
    store.set("decisions", last.key, last.before);
    this.moveTo(this.shown.includes(last.edit) ? this.shown.indexOf(last.edit) : this.cursor);
  },

  examplesOf(edit) {
    const own = edit.examples.filter((use) => use.community === this.community());
    return this.community() && own.length ? own : edit.examples;
  },

  draw() {
    const start = this.pageStart();
    const page = this.shown.slice(start, start + this.pageSize);
    const none = element("tr", {}, element("td", { colSpan: 6, className: "note" }, "No edit matches."));
    byId("rows").replaceChildren(...(page.length ? page.map((edit, at) => this.row(edit, start + at)) : [none]));
    byId("found").textContent = `${counted(this.shown.length)} of ${counted(data.edits.length)} distinct edits, riskiest first; ${counted(store.decisions.size)} decided`;
    byId("scope").textContent = this.community() ? `in ${plain(this.community())} alone` : "everywhere, unless you choose a community";
    byId("page").textContent = page.length ? `${counted(start + 1)} to ${counted(start + page.length)}` : "";
    byId("previous").disabled = start === 0;
    byId("next").disabled = start + this.pageSize >= this.shown.length;
  },

  row(edit, position) {
    const isCurrent = position === this.cursor;
    const contexts = this.examplesOf(edit).slice(0, isCurrent ? undefined : 1).map(inContext);
    if (isCurrent && edit.posts.length > contexts.length) {
      contexts.push(element("p", { className: "note" }, "First posts: " + edit.posts.map(plain).join(", ")));
    }
    const risks = edit.risks.map((risk) => element("span", { className: "risk" }, risk));
    const row = element(
      "tr",
      { ariaSelected: String(isCurrent) },
      element("td", {}, ...describeEdit(edit.written, edit.replacement)),
      element("td", {}, element("p", {}, edit.kinds.join(", ")), ...risks),
      element("td", { className: "number" }, counted(this.community() ? edit.communities[this.community()] : edit.times)),
      element("td", { className: "number" }, edit.lowest_confidence.toFixed(3)),
      element("td", {}, ...contexts),
      element("td", {}, ...this.decisionCell(edit, isCurrent)),
    );
    if (!isCurrent) row.onclick = () => this.moveTo(position);
    return row;
  },

  decisionCell(edit, isCurrent) {
    const decision = this.decisionOn(edit);
    if (isCurrent && this.isRetyping) return [this.retypingBox(decision?.retyped ?? edit.replacement)];
    const labels = { accept: "Accepted", reject: "Rejected", retype: `Retyped: ${plain(decision?.retyped ?? "")}` };
    const cell = decision ? [element("p", { className: decision.verdict }, labels[decision.verdict])] : [];
    const button = (label, key) => element("button", { type: "button", onclick: this.keys[key] }, label);
    return isCurrent ? [...cell, button("Accept", "a"), button("Reject", "r"), button("Retype", "e")] : cell;
  },

  retypingBox(value) {
    const box = element("input", { id: "retyped", value, ariaLabel: "What was meant" });
    box.onkeydown = (event) => {
      if (event.key === "Enter" && box.value.trim()) this.decide("retype", box.value.trim());
      if (event.key === "Escape") this.moveTo(this.cursor);
    };
    return box;
  },
};
