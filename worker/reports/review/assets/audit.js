// Few enough rows that drawing them again after each key takes no noticeable time.
const PAGE_SIZE = 50;
// As many as a row comes with.
const EXAMPLES_SHOWN = 3;
const FILTERS = ["kind", "risk", "product", "community", "state"];
const NOUN_OF_LIST = { edits: "distinct edit", suggestions: "distinct suggestion", spellings: "spelling" };

// The list of distinct edits, suggestions or spellings. Only one page of it is ever in the document.
const audit = {
  list: null,
  shown: [],
  cursor: 0,
  // The numbers of the posts whose id is searched for.
  postNumbers: [],
  // The row whose uses are all shown.
  opened: null,
  // What has been retyped and not yet saved, by the decision's key.
  drafts: new Map(),
  rowsByNumber: {},
  rowsBySubject: new Map(),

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

  start() {
    const lists = Object.keys(NOUN_OF_LIST);
    for (const list of lists) {
      this.rowsByNumber[list] = new Map(data[list].map((row) => [row.number, row]));
      for (const row of data[list]) {
        row.list = list;
        row.target = row.subject[0];
      }
    }
    const allRows = lists.flatMap((list) => data[list]);
    this.rowsBySubject = grouped(allRows, (row) => decisionKey(row.subject, null));
    byId("search").addEventListener("input", () => this.filter());
    for (const id of FILTERS) byId(id).addEventListener("change", () => this.filter());
    byId("previous").onclick = () => this.moveTo(this.pageStart() - PAGE_SIZE);
    byId("next").onclick = () => this.moveTo(this.pageStart() + PAGE_SIZE);
  },

  open(list) {
    if (list === this.list) return this.draw();
    this.list = list;
    const valuesOf = (pick) => data[list].flatMap(pick);
    const kinds = list === "suggestions" ? [] : valuesOf((row) => row.kinds);
    const risks = valuesOf((row) => row.risks);
    const products = list === "spellings" ? data.products.map((product) => product.key) : [];
    const communities = valuesOf((row) => Object.keys(row.communities));
    // The chosen community stays, since it is also the scope of the next decision.
    if (this.community()) communities.push(this.community());
    this.offer("kind", kinds);
    this.offer("risk", risks);
    this.offer("product", products, (key) => mentions.nameOf(key));
    this.offer("community", communities);
    for (const part of document.querySelectorAll("[data-for]")) part.hidden = part.dataset.for !== list;
    this.filter();
  },

  // Fills a filter's options, and keeps its choice if that is among them.
  offer(id, values, labelOf = (value) => value) {
    const select = byId(id);
    const chosen = select.value;
    const options = [...new Set(values)].map((value) => new Option(plain(labelOf(value)), value));
    options.sort((one, other) => one.text.localeCompare(other.text, "en"));
    select.replaceChildren(select.options[0], ...options);
    select.value = values.includes(chosen) ? chosen : "";
    select.hidden = !options.length;
  },

  community: () => byId("community").value || null,
  keyOf: (row) => decisionKey(row.subject, audit.community()),
  decisionsOn: (row) => store.decisionsOn(row.subject, audit.community()),

  // A word may be corrected in one post and only suggested in another. One decision holds for both.
  twinsOf: (row) => audit.rowsBySubject.get(decisionKey(row.subject, null)).filter((other) => other !== row),

  // For a spelling, the edits and suggestions that rewrite it to its product. For one of those, the spellings.
  linkedTo: (row) => row.links.map(([list, number]) => audit.rowsByNumber[list].get(number)),

  // The rejections of mentions that stop an edit or a suggestion.
  stopsOn(row) {
    if (row.target === "mention") return [];
    const stops = this.linkedTo(row).flatMap((spelling) => {
      return this.decisionsOn(spelling).map((decision) => ({ spelling, decision }));
    });
    const isRetyped = (community) => store.decisionOn(row.subject, community)?.verdict === "retype";
    return stops.filter(({ decision }) => {
      return decision.verdict === "reject" && !isRetyped(this.community() ?? decision.community);
    });
  },

  statesOf(row) {
    const decisions = [...this.decisionsOn(row), ...this.stopsOn(row).map((stop) => stop.decision)];
    return decisions.length ? decisions.map((decision) => decision.verdict) : ["open"];
  },

  filter() {
    const search = searchable(byId("search").value.trim());
    const chosen = Object.fromEntries(FILTERS.map((id) => [id, byId(id).value]));
    this.postNumbers = search ? posts.withId(search) : [];
    this.shown = data[this.list].filter((row) => this.passes(row, chosen) && this.isFound(row, search));
    this.cursor = 0;
    this.opened = null;
    byId("post").replaceChildren(this.postNumbers.length ? wholePosts(this.postNumbers) : "");
    this.draw();
  },

  passes(row, { kind, risk, product, community, state }) {
    return (
      (!kind || row.kinds.includes(kind)) &&
      (!risk || row.risks.includes(risk)) &&
      (!product || row.replacement === product) &&
      (!community || Object.hasOwn(row.communities, community)) &&
      (!state || this.statesOf(row).includes(state))
    );
  },

  isFound(row, search) {
    if (!search || this.postsOf(row).length) return true;
    // An id that is also a word does not hide the word.
    const isOnlyAnId = this.postNumbers.length > 0 && /[^\p{L}' ]/u.test(search);
    if (isOnlyAnId) return false;
    const retyped = this.decisionsOn(row).map((decision) => decision.retyped ?? "");
    return [row.written, row.replacement, ...retyped].some((words) => searchable(words).includes(search));
  },

  postsOf: (row) => audit.postNumbers.filter((number) => row.uses.includes(number)),

  // The numbers of the row's posts that the search and the community leave.
  usesOf(row) {
    const searched = this.postsOf(row);
    const numbers = searched.length ? searched : row.uses;
    const community = this.community();
    return community ? numbers.filter((number) => posts.communityOf(number) === community) : numbers;
  },

  // The row's own examples, or a promise of others if those are from other posts than are asked for.
  examplesOf(row) {
    const community = this.community();
    const own = row.examples.filter((use) => !community || use.community === community);
    if (own.length && !this.postsOf(row).length) return own;
    const numbers = this.usesOf(row).slice(0, EXAMPLES_SHOWN);
    return posts.uses(row, numbers).then((uses) => uses.slice(0, EXAMPLES_SHOWN));
  },

  // Moves to a row under the community of a decision on it. The other filters are cleared only if they hide it.
  reveal(row, community) {
    show(row.list);
    if (this.community() !== community) {
      byId("community").value = community ?? "";
      this.filter();
    }
    if (!this.shown.includes(row)) {
      for (const id of ["search", ...FILTERS]) {
        if (id !== "community") byId(id).value = "";
      }
      this.filter();
    }
    this.moveTo(this.shown.indexOf(row));
  },

  pageStart: () => audit.cursor - (audit.cursor % PAGE_SIZE),
  currentElement: () => byId("rows").querySelector('[aria-selected="true"]'),

  moveTo(position) {
    this.cursor = Math.max(0, Math.min(position, this.shown.length - 1));
    this.draw();
    this.currentElement()?.scrollIntoView({ block: "nearest" });
  },

  // A key acts only on a row that can be seen. Otherwise it brings the row back.
  onScreen(action) {
    const box = this.currentElement()?.getBoundingClientRect();
    if (!box) return;
    const isSeen = box.bottom > 0 && box.top < byId("bar").getBoundingClientRect().top;
    if (isSeen) return action(this.shown[this.cursor]);
    say("This is the current row. Press the key again to act on it.");
    this.moveTo(this.cursor);
  },

  async decide(row, verdict, retyped) {
    const key = this.keyOf(row);
    const examples = this.examplesOf(row);
    const hasExamples = Array.isArray(examples);
    const decision = mentions.withNames({
      written: row.written,
      replacement: row.replacement,
      verdict,
      retyped,
      community: this.community(),
      target: row.target,
      examples: hasExamples ? examples : [],
    });
    this.drafts.delete(key);
    steps.decide(key, decision, row);
    this.moveTo(this.shown.indexOf(row) + 1);
    if (hasExamples) return;
    decision.examples = await examples;
    const change = store.changes.get(storage.nameOf({ table: "decisions", key }));
    if (change?.value === decision) storage.save(change);
  },

  retype(row) {
    if (row.target === "mention") return;
    const key = this.keyOf(row);
    const retyped = store.decisionOn(row.subject, this.community())?.retyped;
    if (!this.drafts.has(key)) this.drafts.set(key, retyped ?? row.replacement);
    this.draw();
    this.currentElement().querySelector("input").select();
  },

  toggleUses(row) {
    const isOpen = this.opened?.row === row;
    this.opened = isOpen ? null : { row, uses: allUses(row, this.usesOf(row)) };
    this.draw();
  },

  draw() {
    const start = this.pageStart();
    const page = this.shown.slice(start, start + PAGE_SIZE);
    const lines = page.map((row, offset) => rows.draw(row, start + offset));
    byId("rows").replaceChildren(...(lines.length ? lines : [emptyRow(6, "Nothing matches.")]));
    const all = several(data[this.list].length, NOUN_OF_LIST[this.list]);
    byId("found").replaceChildren(`${counted(this.shown.length)} of ${all}`, ...this.decisionsWithNoRow());
    const community = this.community();
    byId("scope").textContent = community
      ? `in ${plain(community)} alone`
      : "everywhere, unless you choose a community";
    byId("page").textContent = page.length ? `${counted(start + 1)} to ${counted(start + page.length)}` : "";
    byId("previous").disabled = start === 0;
    byId("next").disabled = start + PAGE_SIZE >= this.shown.length;
    if (this.list === "spellings") mentions.draw();
  },

  // A filter on a verdict says so if the files hold more such decisions than this feed has rows for.
  decisionsWithNoRow() {
    const state = byId("state").value;
    if (!state) return [];
    const lacksRow = ([key, { verdict }]) => {
      return verdict === state && !this.rowsBySubject.has(decisionKey(subjectIn(key), null));
    };
    const count = [...store.decisions].filter(lacksRow).length;
    const label = `${several(count, "such decision")} on words that this feed lacks`;
    return count ? [", and ", link(label, () => show("decisions"))] : [];
  },
};
