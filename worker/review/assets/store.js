// The reviewer's work. Each decision is kept under a key of its own, so that two tabs do not overwrite each other.
const store = {
  prefix: `lexnorm ${JSON.stringify(data.title)} `,
  decisions: new Map(),
  judgements: new Map(),

  keyOf: (edit, community) => JSON.stringify([edit.written, edit.replacement, community || null]),

  load() {
    for (const decision of data.decided) this.decisions.set(this.keyOf(decision, decision.community), decision);
    this.guarded(() => {
      for (const name of Object.keys(localStorage).filter((one) => one.startsWith(this.prefix))) {
        const [table, key] = JSON.parse(name.slice(this.prefix.length));
        this.hold(table, key, JSON.parse(localStorage.getItem(name)));
      }
    });
  },

  // A null is kept too: it takes back a decision that the page came with.
  set(table, key, value) {
    this.hold(table, key, value);
    this.guarded(() => localStorage.setItem(this.prefix + JSON.stringify([table, key]), JSON.stringify(value)));
  },

  hold(table, key, value) {
    if (value) this[table].set(key, value);
    else this[table].delete(key);
  },

  guarded(action) {
    try {
      action();
    } catch {
      byId("unsaved").hidden = false;
    }
  },

  download(precision) {
    this.load();
    const saved = { format: data.format, decisions: [...this.decisions.values()], sample: [...this.judgements.values()], precision };
    const address = URL.createObjectURL(new Blob([JSON.stringify(saved, null, 1)], { type: "application/json" }));
    element("a", { href: address, download: "decisions.json" }).click();
    setTimeout(() => URL.revokeObjectURL(address), 60000);
  },
};
