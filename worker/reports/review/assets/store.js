// A browser may still be reading a download's address for a while after the click.
const DOWNLOAD_LIFETIME_MS = 60_000;

const decisionKey = (subject, community) => JSON.stringify([...subject, community || null]);
const subjectIn = (key) => JSON.parse(key).slice(0, -1);
const communityIn = (key) => JSON.parse(key).at(-1);

// A judgement belongs to one position in one draw. One from before draws were recorded is known by its text.
function judgementKey(use) {
  if (use.draw && use.position !== undefined) return JSON.stringify([use.draw.id, use.position]);
  return JSON.stringify([use.sample, use.post, use.before, use.written, use.replacement, use.after]);
}

// Takes two decisions or two judgements. Either may be missing.
function agree(one, other) {
  return one?.verdict === other?.verdict && (one?.retyped || null) === (other?.retyped || null);
}

// The reviewer's work: what the files gave, and over that the changes that this browser keeps for this feed.
const store = {
  // By key: the `key`, the `value` that holds, and the checksums of the `files` that agree with it.
  given: { decisions: new Map(), judgements: new Map() },
  givenBySubject: new Map(),
  checksums: data.earlier.files.map((file) => file.checksum),
  earlierDownloads: [...new Set(data.earlier.files.flatMap((file) => file.downloads))],
  // By their names in the storage.
  changes: new Map(),
  // What holds now, by key.
  decisions: new Map(),
  judgements: new Map(),
  decisionsBySubject: new Map(),
  conflicts: [],
  onChange() {},

  start() {
    for (const { checksum, decisions, judgements } of data.earlier.files) {
      for (const { subject, value } of decisions) {
        this.give("decisions", decisionKey(subject, value.community), value, checksum);
      }
      for (const value of judgements) this.give("judgements", judgementKey(value), value, checksum);
    }
    this.givenBySubject = grouped(this.given.decisions.values(), ({ key }) => decisionKey(subjectIn(key), null));
    this.load();
    addEventListener("storage", () => this.load());
  },

  give(table, key, value, checksum) {
    const earlier = this.given[table].get(key);
    const agreeing = agree(earlier?.value, value) ? earlier.files : [];
    this.given[table].set(key, { key, value, files: [...agreeing, checksum] });
  },

  load() {
    if (storage.isWorking) {
      this.changes = new Map(storage.ownChanges().map((change) => [storage.nameOf(change), change]));
    }
    this.apply();
  },

  apply() {
    for (const [table, given] of Object.entries(this.given)) {
      this[table] = new Map([...given].map(([key, { value }]) => [key, value]));
    }
    this.conflicts = [];
    for (const change of this.changes.values()) {
      const conflict = conflicts.find(change);
      if (conflict) this.conflicts.push(conflict);
      const held = this[change.table];
      if (conflict?.isWithheld || agree(held.get(change.key), change.value)) continue;
      if (change.value) held.set(change.key, change.value);
      else held.delete(change.key);
    }
    this.decisionsBySubject = grouped(this.decisions.keys(), (key) => decisionKey(subjectIn(key), null));
    this.onChange();
  },

  // The decision that Lexnorm applies in a community.
  decisionOn(subject, community) {
    return this.decisions.get(decisionKey(subject, community)) ?? this.decisions.get(decisionKey(subject, null));
  },

  // With no community, the decisions for all of them.
  decisionsOn(subject, community) {
    if (community) return [this.decisionOn(subject, community)].filter(Boolean);
    const keys = this.decisionsBySubject.get(decisionKey(subject, null)) ?? [];
    return keys.map((key) => this.decisions.get(key));
  },

  // An update is a change's name with the change, or with null to drop it.
  // This one gives a key a value, or takes the key back if the value is null.
  update(table, key, value) {
    const name = storage.nameOf({ table, key });
    if (!value && !this.given[table].has(key)) return { name, change: null };
    const earlier = this.changes.get(name);
    const seenEarlier = earlier && agree(earlier.value, value) ? earlier.seen : [];
    const seen = [...new Set([...seenEarlier, ...this.checksums])];
    return { name, change: { title: data.title, table, key, value, seen, downloads: [] } };
  },

  dropping: (change) => ({ name: storage.nameOf(change), change: null }),

  // Returns the updates that would undo these.
  commit(updates) {
    const undoing = updates.map(({ name }) => ({ name, change: this.changes.get(name) ?? null }));
    for (const { name, change } of updates) {
      if (change) {
        this.changes.set(name, change);
        storage.save(change);
      } else {
        this.changes.delete(name);
        storage.remove(name);
      }
    }
    this.apply();
    return undoing;
  },

  set(table, key, value) {
    this.commit([this.update(table, key, value)]);
  },

  // Returns the updates that add other work. This feed's own changes stay, and what differs from a file is a conflict.
  bringIn(work) {
    const isNew = ({ table, key, value }) => !agree(this[table].get(key), value);
    const wanted = work.changes.filter((change) => isNew(change) && !this.changes.has(storage.nameOf(change)));
    return wanted.map((change) => ({ name: storage.nameOf(change), change: { ...change, title: data.title } }));
  },

  // Returns whether it could. The work is then listed with that on other feeds.
  startAfresh() {
    const changes = [...this.changes.values()];
    if (!storage.setAside(changes)) return false;
    this.commit(changes.map(this.dropping));
    return true;
  },

  // Marks the changes that go into a download, and returns the names of that download and of those that it stems from.
  nameDownload() {
    const name = Math.random().toString(36).slice(2);
    const withheld = new Set(this.conflicts.filter((one) => one.isWithheld).map((one) => one.change));
    for (const change of this.changes.values()) {
      if (withheld.has(change)) continue;
      change.downloads.push(name);
      storage.save(change);
    }
    return [...this.earlierDownloads, name];
  },
};

function saveFile(decisions, judgements, measurements, downloads = []) {
  const saved = {
    format: data.format,
    decisions: decisions.map((decision) => mentions.withNames(decision)),
    sample: judgements,
    measurements,
    ...precision.latest(measurements),
    downloads,
  };
  const address = URL.createObjectURL(new Blob([JSON.stringify(saved, null, 1)], { type: "application/json" }));
  element("a", { href: address, download: "decisions.json" }).click();
  setTimeout(() => URL.revokeObjectURL(address), DOWNLOAD_LIFETIME_MS);
}
