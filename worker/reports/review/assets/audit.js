// The list of distinct edits, suggestions or spellings. Only one page of it is ever in the document.
const audit = {
  pageSize: 50,
  examplesShown: 3,
  filters: ["kind", "risk", "product", "community", "state"],
  nouns: { edits: "distinct edit", suggestions: "distinct suggestion", spellings: "spelling" },
  list: null,
  shown: [],
  cursor: 0,
  // The numbers of the posts whose id is searched for.
  postNumbers: [],
  // The row whose uses are all shown, and what has been retyped and not yet saved, by the decision's key.
  opened: null,
  drafts: new Map(),

  start() {
    for (const list of Object.keys(this.nouns)) {
      for (const row of data[list]) Object.assign(row, { list, target: list === "spellings" ? "mention" : undefined });
    }
    byId("search").addEventListener("input", () => this.filter());
    for (const id of this.filters) byId(id).addEventListener("change", () => this.filter());
    byId("previous").onclick = () => this.moveTo(this.pageStart() - this.pageSize);
    byId("next").onclick = () => this.moveTo(this.pageStart() + this.pageSize);
  },

  open(list) {
    if (list === this.list) return this.draw();
    const rows = data[(this.list = list)];
    const fill = (id, values, label = plain) => {
      const [select, chosen] = [byId(id), byId(id).value];
      select.replaceChildren(select.options[0], ...[...new Set(values)].sort().map((value) => new Option(label(value), value)));
      select.value = values.includes(chosen) ? chosen : "";
      select.hidden = select.length === 1;
    };
    fill("kind", list === "suggestions" ? [] : rows.flatMap((row) => row.kinds));
    fill("risk", rows.flatMap((row) => row.risks));
    fill("product", list === "spellings" ? rows.map((row) => row.replacement) : [], mentions.nameOf);
    // The chosen community stays, since it is also the scope of the next decision.
    fill("community", [...rows.flatMap((row) => Object.keys(row.communities)), this.community()].filter(Boolean));
    for (const part of document.querySelectorAll("[data-for]")) part.hidden = part.dataset.for !== list;
    this.filter();
  },

  keys: {
    j: () => audit.moveTo(audit.cursor + 1),
    k: () => audit.moveTo(audit.cursor - 1),
    ArrowDown: () => audit.moveTo(audit.cursor + 1),
    ArrowUp: () => audit.moveTo(audit.cursor - 1),
    a: () => audit.onScreen((row) => audit.decide(row, "accept")),
    r: () => audit.onScreen((row) => audit.decide(row, "reject")),
    e: () => audit.onScreen((row) => audit.retype(row)),
    o: () => audit.onScreen((row) => audit.toggleUses(row)),
    u: () => steps.undo(),
    U: () => steps.redo(),
    "/": () => byId("search").select(),
  },

  community: () => byId("community").value || null,
  keyOf: (row) => store.keyOf(row, audit.community()),
  decisionOn: (row) => store.decisions.get(audit.keyOf(row)) || store.decisions.get(store.keyOf(row, null)),

  // Under "All communities", those for single communities are shown too.
  decisionsOn(row) {
    const found = this.community() ? [this.decisionOn(row)] : (this.byPair.get(store.keyOf(row, null)) ?? []);
    return found.filter(Boolean);
  },

  indexDecisions() {
    this.byPair = new Map();
    for (const decision of store.decisions.values()) {
      const key = store.keyOf(decision, null);
      this.byPair.set(key, [...(this.byPair.get(key) ?? []), decision]);
    }
  },

  filter() {
    const search = folded(byId("search").value.trim());
    const [kind, risk, product, community, state] = this.filters.map((id) => byId(id).value);
    this.postNumbers = search ? posts.withId(search) : [];
    // An id that is also a word does not hide the word.
    const isWords = !this.postNumbers.length || !/[^\p{L}' ]/u.test(search);
    const words = (row) => [row.written, row.replacement, ...this.decisionsOn(row).map((one) => folded(one.retyped ?? ""))];
    const verdicts = (row) => (this.decisionsOn(row).length ? this.decisionsOn(row).map((one) => one.verdict) : ["open"]);
    this.shown = data[this.list].filter(
      (row) =>
        (!search || this.postsOf(row).length || (isWords && words(row).some((one) => one.includes(search)))) &&
        (!kind || row.kinds.includes(kind)) &&
        (!risk || row.risks.includes(risk)) &&
        (!product || row.replacement === product) &&
        (!community || Object.hasOwn(row.communities, community)) &&
        (!state || verdicts(row).includes(state)),
    );
    [this.cursor, this.opened] = [0, null];
    this.drawPosts();
    this.draw();
  },

  postsOf: (row) => audit.postNumbers.filter((number) => row.uses.includes(number)),

  // The numbers of the row's posts that the search and the community leave.
  usesOf(row) {
    const numbers = this.postsOf(row).length ? this.postsOf(row) : row.uses;
    return this.community() ? numbers.filter((number) => posts.communityOf(number) === this.community()) : numbers;
  },

  // The row's own examples, or a promise of others if those are from other posts than are asked for.
  examplesOf(row) {
    const own = row.examples.filter((use) => !this.community() || use.community === this.community());
    if (own.length && !this.postsOf(row).length) return own;
    return posts.uses(row, this.usesOf(row).slice(0, this.examplesShown)).then((uses) => uses.slice(0, this.examplesShown));
  },

  showPost(id) {
    show(view === "sample" ? "edits" : view);
    for (const filter of this.filters) byId(filter).value = "";
    byId("search").value = id;
    this.filter();
    byId("search").scrollIntoView({ block: "center" });
  },

  // Moves to a row, and changes the filters if they hide it.
  reveal(row, community) {
    if (!this.shown.includes(row) || this.community() !== community) {
      for (const id of ["search", ...this.filters]) byId(id).value = "";
      if (Object.hasOwn(row.communities, community)) byId("community").value = community;
      this.filter();
    }
    this.moveTo(this.shown.indexOf(row));
  },

  pageStart: () => audit.cursor - (audit.cursor % audit.pageSize),
  currentElement: () => byId("rows").querySelector('[aria-selected="true"]'),

  moveTo(position) {
    this.cursor = Math.max(0, Math.min(position, this.shown.length - 1));
    this.draw();
    this.currentElement()?.scrollIntoView({ block: "nearest" });
  },

  // A key acts only on a row that can be seen. Otherwise it brings the row back.
  onScreen(action) {
    const box = this.currentElement()?.getBoundingClientRect();
    if (box && box.bottom > 0 && box.top < byId("bar").getBoundingClientRect().top) return action(this.shown[this.cursor]);
    if (box) say("This is the current row. Press the key again to act on it.");
    this.moveTo(this.cursor);
  },

  async decide(row, verdict, retyped) {
    const [community, key, examples] = [this.community(), this.keyOf(row), this.examplesOf(row)];
    const { written, replacement, target } = row;
    const decision = { written, replacement, verdict, retyped, community, target, examples: Array.isArray(examples) ? examples : [] };
    this.drafts.delete(key);
    steps.decide(row, community, decision);
    this.moveTo(this.shown.indexOf(row) + 1);
    if (Array.isArray(examples)) return;
    decision.examples = await examples;
    if (store.decisions.get(key) === decision) store.write("decisions", key, decision);
  },

  retype(row) {
    if (row.target) return;
    if (!this.drafts.has(this.keyOf(row))) this.drafts.set(this.keyOf(row), this.decisionOn(row)?.retyped ?? row.replacement);
    this.draw();
    this.currentElement().querySelector("input").select();
  },

  toggleUses(row) {
    this.opened = this.opened?.row === row ? null : { row, uses: allUses(row, this.usesOf(row)) };
    this.draw();
  },

  drawPosts() {
    const numbers = this.postNumbers;
    const list = numbers.length ? [growingList(numbers, (part) => Promise.all(part.map((one) => posts.get(one).then(wholePost))), 5)] : [];
    byId("post").replaceChildren(...list);
  },

  draw() {
    const start = this.pageStart();
    const page = this.shown.slice(start, start + this.pageSize);
    const none = element("tr", {}, element("td", { colSpan: 6, className: "note" }, "Nothing matches."));
    byId("rows").replaceChildren(...(page.length ? page.map((row, at) => this.row(row, start + at)) : [none]));
    byId("found").textContent = `${counted(this.shown.length)} of ${several(data[this.list].length, this.nouns[this.list])}`;
    byId("scope").textContent = this.community() ? `in ${plain(this.community())} alone` : "everywhere, unless you choose a community";
    byId("page").textContent = page.length ? `${counted(start + 1)} to ${counted(start + page.length)}` : "";
    byId("previous").disabled = start === 0;
    byId("next").disabled = start + this.pageSize >= this.shown.length;
    if (this.list === "spellings") mentions.draw();
  },

  row(row, position) {
    const isCurrent = position === this.cursor;
    const times = this.community() ? row.communities[this.community()] : row.times;
    const risks = row.risks.map((risk) => element("span", { className: "risk" }, risk));
    const made = element(
      "tr",
      { ariaSelected: String(isCurrent) },
      element("td", {}, ...describeEdit(row.written, row.target ? mentions.nameOf(row.replacement) : row.replacement)),
      element("td", {}, element("span", { className: "kind" }, row.kinds.join(", ")), ...risks),
      element("td", { className: "number uses" }, counted(times)),
      element("td", { className: "number confidence" }, row.lowest_confidence.toFixed(3)),
      this.contextCell(row, isCurrent),
      element("td", {}, ...this.decisionCell(row, isCurrent)),
    );
    if (!isCurrent) made.onclick = (event) => event.target.matches("input") || this.moveTo(position);
    return made;
  },

  contextCell(row, isCurrent) {
    const isOpen = isCurrent && this.opened?.row === row;
    const contexts = isOpen ? this.opened.uses : element("div", {});
    const fill = (uses) => contexts.append(...uses.slice(0, isCurrent ? undefined : 1).map(inContext));
    if (!isOpen) {
      const examples = this.examplesOf(row);
      if (Array.isArray(examples)) fill(examples);
      else examples.then(fill);
    }
    const label = isOpen ? "Show fewer" : "Read every use";
    return element("td", {}, contexts, ...(isCurrent ? [button(label, () => this.toggleUses(row), "link"), ...this.otherUses(row)] : []));
  },

  // A word may be corrected in one post and only suggested in another. One decision holds for both.
  otherUses(row) {
    const [list, as] = { edits: ["suggestions", "a suggestion"], suggestions: ["edits", "an edit"] }[row.list] ?? [];
    const other = data[list]?.find((one) => one.written === row.written && one.replacement === row.replacement);
    return other ? [button(`A decision also holds for ${several(other.times, "use")} as ${as}`, () => reveal(other, this.community()), "link")] : [];
  },

  decisionCell(row, isCurrent) {
    if (this.drafts.has(this.keyOf(row))) return this.retypingBox(row);
    const cell = this.decisionsOn(row).map((one) => element("p", { className: one.verdict }, describeVerdict(one)));
    if (!isCurrent) return cell;
    cell.push(button("Accept", () => this.decide(row, "accept")), button("Reject", () => this.decide(row, "reject")));
    if (!row.target) cell.push(button("Retype", () => this.retype(row)));
    if (store.decisions.has(this.keyOf(row))) cell.push(button("Take back", () => steps.decide(row, this.community(), null)));
    return cell;
  },

  retypingBox(row) {
    const key = this.keyOf(row);
    const box = element("input", { value: this.drafts.get(key), ariaLabel: "What was meant", autocapitalize: "none" });
    const save = () => box.value.trim() && this.decide(row, "retype", box.value.trim());
    const cancel = () => (this.drafts.delete(key), this.draw());
    box.oninput = () => this.drafts.set(key, box.value);
    box.onkeydown = (event) => {
      if (event.key === "Enter") save();
      if (event.key === "Escape") cancel();
    };
    return [box, button("Save", save), button("Cancel", cancel)];
  },
};
