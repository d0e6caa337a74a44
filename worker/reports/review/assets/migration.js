// Turns the work that a browser stored in version 1 or 2 into changes of today's version.
const migration = {
  // Version 1 is kept under the report's title, and holds bare values.
  fromVersion1(title, table, value) {
    // A null took back a decision of a file that is not known.
    if (!value) return null;
    return this.change({ title, table, value }, title);
  },

  // Version 2 does not say which files a change was made against, so any file that differs from it is a conflict.
  fromVersion2(feed, stored) {
    if (stored.value) return this.change(stored, feed);
    if (stored.table === "judgements") return { ...stored, seen: [], downloads: stored.downloads ?? [] };
    return this.takenBack(stored);
  },

  change({ title, table, value, downloads = [] }, origin) {
    if (table === "decisions") {
      const key = decisionKey(this.subjectOf(value), value.community);
      return { title, table, key, value, seen: [], downloads };
    }
    // The set-up was not recorded, so these judgements make a figure of their own.
    const judgement = { ...value, draw: { id: `unrecorded ${origin}`, title } };
    return { title, table, key: judgementKey(judgement), value: judgement, seen: [], downloads };
  },

  // A decision's words are those of a file's decision, or those of a row, which come folded.
  subjectOf({ target = "edit", written, replacement }) {
    const inFile = this.decisionsOfFiles().find(({ subject, value }) => {
      return subject[0] === target && value.written === written && value.replacement === replacement;
    });
    const tidy = target === "mention" ? written.replace(/\s+/g, " ") : written;
    return inFile?.subject ?? [target, tidy, replacement];
  },

  // Only the key is left of such a decision, and version 2 folded a key's words as a search does.
  takenBack({ title, table, key, downloads = [] }) {
    const [target, written, replacement, community] = JSON.parse(key);
    const inFile = this.decisionsOfFiles().findLast(({ subject, value }) => {
      const isSame = searchable(value.written) === written && searchable(value.replacement) === replacement;
      return subject[0] === target && isSame;
    });
    const subject = inFile?.subject ?? [target, written, replacement];
    return { title, table, key: decisionKey(subject, community), value: null, seen: [], downloads };
  },

  decisionsOfFiles: () => data.earlier.files.flatMap((file) => file.decisions),
};
