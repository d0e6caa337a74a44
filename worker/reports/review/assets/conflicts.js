// Finds where this browser and a file differ, or two files, and keeps a notice above every tab until it is settled.
const conflicts = {
  // A change overrules a file only if the reviewer had that file before them. Otherwise the file holds.
  //
  // `rivals` are the files' entries that differ from the change. One for a single community holds there anyway, so it
  // is no reason to withhold a change that is for all.
  find(change) {
    const isUnseen = (given) => given.files.some((checksum) => !change.seen.includes(checksum));
    const rivals = this.overlapping(change).filter((given) => !agree(given.value, change.value) && isUnseen(given));
    const isWithheld = this.isTakenBackByFile(change) || rivals.some((given) => !this.isNarrower(given, change));
    return isWithheld || rivals.length ? { change, rivals, isWithheld } : null;
  },

  // The files' entries that apply somewhere where the change does.
  overlapping({ table, key, value }) {
    const same = store.given[table].get(key);
    if (table === "judgements" || !value) return same ? [same] : [];
    const keyForAll = decisionKey(subjectIn(key), null);
    if (key === keyForAll) return this.withoutOwnExceptions(same, value, store.givenBySubject.get(key) ?? []);
    const forAll = store.given.decisions.get(keyForAll);
    if (!same) return forAll ? [forAll] : [];
    // A decision for all counts too if it says the same, since then no disagreement of the files reports it.
    return agree(forAll?.value, same.value) ? [same, forAll] : [same];
  },

  // A file that has the change itself has made its own exceptions to it.
  withoutOwnExceptions(same, value, entries) {
    if (!agree(same?.value, value)) return entries;
    return entries.filter((given) => !given.files.every((checksum) => same.files.includes(checksum)));
  },

  // A file that stems from a download of the change, and lacks it, has taken it back.
  isTakenBackByFile({ table, key, value, downloads }) {
    const isLacking = Boolean(value) && !store.given[table].has(key);
    return isLacking && downloads.some((name) => store.earlierDownloads.includes(name));
  },

  isNarrower: (given, change) => given.key !== change.key && communityIn(given.key) !== null,

  forTheFile({ change, isWithheld }) {
    return [isWithheld ? store.dropping(change) : store.update(change.table, change.key, change.value)];
  },

  forTheBrowser({ change, rivals }) {
    const exceptions = rivals.filter((given) => this.isNarrower(given, change));
    const takingBack = exceptions.map((given) => store.update(change.table, given.key, null));
    return [store.update(change.table, change.key, change.value), ...takingBack];
  },

  settlingButtons(found, ending = "") {
    const key = found.length === 1 && found[0].change.table === "decisions" ? found[0].change.key : null;
    const keepFiles = () => {
      const updates = found.flatMap((conflict) => this.forTheFile(conflict));
      steps.perform("Kept the file's", updates, { key });
    };
    const useBrowsers = () => {
      const updates = found.flatMap((conflict) => this.forTheBrowser(conflict));
      steps.perform("Used this browser's", updates, { key });
    };
    return [button(`Keep the file's${ending}`, keepFiles), button(`Use this browser's${ending}`, useBrowsers)];
  },

  decisionNotice(conflict) {
    const { change, rivals, isWithheld } = conflict;
    const theirs = rivals.map((given) => `“${describeVerdict(given.value)}”`).join(" and ") || "“Taken back”";
    const mine = `“${describeVerdict(change.value)}”`;
    const text = isWithheld
      ? `. The file says ${theirs}, which holds. This browser had ${mine}. `
      : `. The file says ${theirs}, which holds there. This browser has ${mine} elsewhere. `;
    return element("p", {}, "Conflict on ", ...describeKey(change.key), text, ...this.settlingButtons([conflict]));
  },

  decisionNotices() {
    const found = store.conflicts.filter(({ change }) => change.table === "decisions");
    const notices = found.map((conflict) => this.decisionNotice(conflict));
    if (found.length < 2) return notices;
    const text = `This browser and the file differ on ${several(found.length, "decision")}. `;
    return [element("p", {}, text, ...this.settlingButtons(found, " for all")), ...notices];
  },

  judgementNotices() {
    const found = store.conflicts.filter(({ change }) => change.table === "judgements");
    const text = `Conflict on ${several(found.length, "precision judgement")}. The file's hold. `;
    return found.length ? [element("p", {}, text, ...this.settlingButtons(found))] : [];
  },

  disagreementNotices({ holding, overruled }) {
    const key = decisionKey(holding.subject, holding.value.community);
    const change = store.changes.get(storage.nameOf({ table: "decisions", key }));
    const isSettled = change && store.checksums.every((checksum) => change.seen.includes(checksum));
    const hasOtherNotice = store.conflicts.some((conflict) => conflict.change === change);
    if (isSettled || hasOtherNotice) return [];
    // If the overruled decision is for all communities, it applies here too once the exception is gone.
    const isSameScope = key === decisionKey(overruled.subject, overruled.value.community);
    const otherValue = isSameScope ? overruled.value : null;
    const says = ({ file, value }) => [isolated(file), ` says “${describeVerdict(value)}”`];
    const text = [". ", ...says(holding), ", which holds. ", ...says(overruled), ". "];
    const keep = button(`Keep “${describeVerdict(holding.value)}”`, () => steps.decide(key, holding.value));
    const useOther = button(`Use “${describeVerdict(overruled.value)}”`, () => steps.decide(key, otherValue));
    return [element("p", {}, "The files disagree on ", ...describeKey(key), ...text, keep, useOther)];
  },

  reminders() {
    const texts = [];
    const takenBack = [...store.given.decisions.keys()].filter((key) => !store.decisions.has(key));
    if (takenBack.length) {
      texts.push(
        `The download lacks ${several(takenBack.length, "decision")} of the file, taken back in this browser. `,
      );
    }
    const isOfThisTitle = (work) => work.isVersion1 && work.title === data.title;
    if (!store.changes.size && storage.otherWork().some(isOfThisTitle)) {
      texts.push("This browser has work from an earlier report of this name, which is not in use here. ");
    }
    const showDecisions = () => show("decisions");
    return texts.map((text) => element("p", {}, text, link("See the decisions", showDecisions)));
  },

  draw() {
    const notices = [
      ...this.decisionNotices(),
      ...this.judgementNotices(),
      ...data.earlier.disagreements.flatMap((disagreement) => this.disagreementNotices(disagreement)),
      ...this.reminders(),
    ];
    byId("notices").replaceChildren(...notices);
    byId("notices").hidden = !notices.length;
  },
};
