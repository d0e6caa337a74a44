// The reviewer's work: what the page came with, and over that the changes that this browser keeps for this feed.
// Each change has a key of its own, so that two tabs do not overwrite each other.
const store = {
  prefix: `lexnorm 2 ${data.posts.feed} `,
  given: { decisions: new Map(), judgements: new Map() },
  decisions: new Map(),
  judgements: new Map(),
  // By name: the table, the key, the value, the page's own value when the change was made, and its downloads.
  changes: new Map(),
  // The changes that the page's own decisions have overtaken.
  conflicts: [],
  onChange() {},

  keyOf: (one, community) => JSON.stringify([one.target ?? "edit", folded(one.written), folded(one.replacement), community || null]),
  keyOfUse: (use, name) => JSON.stringify([name, use.post, use.before, use.written, use.replacement, use.after]),
  gist: (value) => (value ? JSON.stringify([value.verdict, value.retyped ?? null]) : null),

  // A saved decision or judgement as [table, key, value]. An older judgement names no sample, and is one of each.
  entriesOf(saved) {
    const samplesOf = (use) => {
      const holding = Object.keys(data.samples).filter((name) => data.samples[name].uses.some((one) => this.keyOfUse(one) === this.keyOfUse(use)));
      return use.sample || !holding.length ? [use.sample] : holding;
    };
    return [
      ...saved.decisions.map((one) => ["decisions", this.keyOf(one, one.community), one]),
      ...saved.sample.flatMap((use) => samplesOf(use).map((sample) => ["judgements", this.keyOfUse(use, sample), { ...use, sample }])),
    ];
  },

  start() {
    for (const [table, key, value] of this.entriesOf(data.earlier)) this.given[table].set(key, value);
    this.load();
    addEventListener("storage", () => this.load());
  },

  load() {
    const own = (name) => name.startsWith(this.prefix);
    if (!this.isUnsaved) this.guarded(() => (this.changes = new Map(this.stored().filter(([name]) => own(name)))));
    this.apply();
  },

  apply() {
    [this.decisions, this.judgements, this.conflicts] = [new Map(this.given.decisions), new Map(this.given.judgements), []];
    for (const change of this.changes.values()) {
      const given = this.gist(this.given[change.table].get(change.key));
      // A file that stems from a download of the change has the later word, also if it lacks the key.
      const isOvertaken = (given !== null && given !== change.base) || change.downloads?.some((one) => data.earlier.downloads.includes(one));
      if (isOvertaken && given !== this.gist(change.value)) this.conflicts.push(change);
      else if (change.value) this[change.table].set(change.key, change.value);
      else this[change.table].delete(change.key);
    }
    this.onChange();
  },

  set(table, key, value) {
    this.write(table, key, value);
    this.apply();
  },

  write(table, key, value) {
    const [name, base] = [this.prefix + JSON.stringify([table, key]), this.gist(this.given[table].get(key))];
    const change = { title: data.title, table, key, value, base };
    if (this.gist(value) === base) this.changes.delete(name);
    else this.changes.set(name, change);
    this.guarded(() => (this.changes.has(name) ? localStorage.setItem(name, JSON.stringify(change)) : localStorage.removeItem(name)));
  },

  stored() {
    const names = Object.keys(localStorage).filter((name) => name.startsWith("lexnorm "));
    return names.flatMap((name) => {
      try {
        return [[name, JSON.parse(localStorage.getItem(name))]];
      } catch {
        return [];
      }
    });
  },

  // The work on other feeds. Version 1 was kept under the names of the input files, and holds bare values.
  otherWork() {
    const found = new Map();
    this.guarded(() => {
      for (const [name, kept] of this.stored().filter(([one]) => !one.startsWith(this.prefix))) {
        const [, prefix, title, table] = name.match(/^(lexnorm (?:2 \S+|("(?:[^"\\]|\\.)*")) )\["(\w+)"/) ?? [];
        if (!prefix) continue;
        if (!found.has(prefix)) found.set(prefix, { title: title ? JSON.parse(title) : kept.title, isOld: Boolean(title), names: [], changes: [], decisions: [], sample: [] });
        const [work, value] = [found.get(prefix), title ? kept : kept.value];
        work.names.push(name);
        if (!title) work.changes.push(kept);
        if (value) work[table === "decisions" ? "decisions" : "sample"].push(value);
      }
    });
    return [...found.values()].filter((work) => work.changes.length || work.decisions.length || work.sample.length);
  },

  // It fills gaps, and repeats the changes that were made to a decision which the page still has.
  bringIn(work) {
    const repeated = work.changes.filter(({ table, key, base }) => base !== null && base === this.gist(this[table].get(key)));
    const gaps = this.entriesOf(work).filter(([table, key]) => !this[table].has(key));
    const fresh = [...gaps, ...repeated.map(({ table, key, value }) => [table, key, value])];
    for (const entry of fresh) this.write(...entry);
    this.apply();
    return fresh.length;
  },

  forget(work) {
    this.guarded(() => work.names.forEach((name) => localStorage.removeItem(name)));
    this.apply();
  },

  // The work is only set aside, and is then listed with that on other feeds.
  startAfresh() {
    const aside = `lexnorm 2 ${data.posts.feed}-${Date.now()} `;
    this.guarded(() => {
      for (const [name, change] of this.changes) {
        localStorage.removeItem(name);
        localStorage.setItem(name.replace(this.prefix, aside), JSON.stringify(change));
      }
    });
    this.changes.clear();
    this.apply();
  },

  guarded(action) {
    try {
      action();
    } catch {
      this.isUnsaved = true;
      byId("unsaved").hidden = false;
    }
  },

  // Marks the changes that go into a download, and returns the names of that download and of those that it stems from.
  nameDownload() {
    const id = Math.random().toString(36).slice(2);
    for (const [name, change] of [...this.changes].filter(([, one]) => !this.conflicts.includes(one))) {
      change.downloads = [...(change.downloads ?? []), id];
      this.guarded(() => localStorage.setItem(name, JSON.stringify(change)));
    }
    return [...data.earlier.downloads, id];
  },

  download(decisions, sample, precision, downloads = [], carried = []) {
    const saved = { format: data.format, decisions, sample, precision, carried_over: carried, downloads };
    const address = URL.createObjectURL(new Blob([JSON.stringify(saved, null, 1)], { type: "application/json" }));
    element("a", { href: address, download: "decisions.json" }).click();
    setTimeout(() => URL.revokeObjectURL(address), 60000);
  },
};

// Undo and redo for decisions. Each says what it did, and shows the decision that it changed.
const steps = {
  done: [],
  undone: [],

  decide(subject, community, value) {
    const key = store.keyOf(subject, community);
    this.done.push({ subject, community, key, before: store.decisions.get(key) ?? null, after: value });
    this.undone = [];
    store.set("decisions", key, value);
    say(value ? describeVerdict(value) : "Took back", ": ", ...describeEdit(subject.written, subject.replacement));
  },

  undo: () => steps.move(steps.done, steps.undone, "before", "Undid"),
  redo: () => steps.move(steps.undone, steps.done, "after", "Redid"),

  move(from, to, side, verb) {
    const step = from.pop();
    if (!step) return say(`Nothing to ${side === "before" ? "undo" : "redo"}.`);
    to.push(step);
    store.set("decisions", step.key, step[side]);
    reveal(step.subject, step.community);
    const action = step.after ? describeVerdict(step.after) : "Took back";
    say(`${verb} “${action}”: `, ...describeEdit(step.subject.written, step.subject.replacement));
  },
};
