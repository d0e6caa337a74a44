// Keeps changes in local storage. Each has a name of its own, so that two tabs do not overwrite each other.
//
// A change holds the report's `title`, its `table` ("decisions" or "judgements"), its `key` and its `value`, which is
// null for taking back. `seen` has the checksums of the files that the page had when the change was made, and
// `downloads` has the names of the downloads that it went into.
const STORAGE_VERSION = 3;
const STORED_NAME = /^lexnorm (?:(?<version>\d+) (?<feed>\S+)|(?<title>"(?:[^"\\]|\\.)*")) \["(?<table>\w+)"/;

const storage = {
  // False once the browser has refused something. The changes then live only as long as the page.
  isWorking: true,

  nameOf(change, feed = data.posts.feed) {
    return `lexnorm ${STORAGE_VERSION} ${feed} ${JSON.stringify([change.table, change.key])}`;
  },

  // Every change of every feed, as { name, feed, version, change }. Version 1 has no feed.
  records() {
    const names = this.guarded(() => Object.keys(localStorage)) ?? [];
    return names.map((name) => this.record(name)).filter((record) => record?.change);
  },

  record(name) {
    const parts = name.match(STORED_NAME)?.groups;
    if (!parts) return null;
    const version = Number(parts.version ?? 1);
    // One damaged record must not hide the others.
    try {
      const stored = JSON.parse(localStorage.getItem(name));
      return { name, feed: parts.feed, version, change: this.migrated(version, parts, stored) };
    } catch {
      return null;
    }
  },

  migrated(version, parts, stored) {
    if (version === 1) return migration.fromVersion1(JSON.parse(parts.title), parts.table, stored);
    if (version === 2) return migration.fromVersion2(parts.feed, stored);
    return version === STORAGE_VERSION ? stored : null;
  },

  // This feed's changes. One of an earlier version is stored again in today's.
  ownChanges() {
    const own = this.records().filter((record) => record.feed === data.posts.feed);
    // If a page of an earlier release has stored a change again, that one is the newer.
    own.sort((one, other) => other.version - one.version);
    for (const { name, version, change } of own) {
      if (version < STORAGE_VERSION && this.save(change)) this.remove(name);
    }
    return own.map((record) => record.change);
  },

  // The work on other feeds, and the work that was set aside.
  otherWork() {
    const others = this.records().filter((record) => record.feed !== data.posts.feed);
    const groups = grouped(others, (record) => record.feed ?? `title ${record.change.title}`);
    return [...groups.values()].map((records) => ({
      title: records[0].change.title,
      isVersion1: records[0].version === 1,
      names: records.map((record) => record.name),
      changes: records.map((record) => record.change),
    }));
  },

  // Returns whether it could.
  save(change, feed) {
    const saved = this.guarded(() => {
      localStorage.setItem(this.nameOf(change, feed), JSON.stringify(change));
      return true;
    });
    return Boolean(saved);
  },

  remove(name) {
    this.guarded(() => localStorage.removeItem(name));
  },

  // Returns whether it could.
  setAside(changes) {
    const aside = `${data.posts.feed}-${Date.now()}`;
    return changes.every((change) => this.save(change, aside));
  },

  guarded(action) {
    try {
      return action();
    } catch {
      this.isWorking = false;
      byId("unsaved").hidden = false;
      return null;
    }
  },
};
