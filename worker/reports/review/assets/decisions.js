// Every decision, whether or not this feed has its edit, and the other work that this browser keeps.
const decisionList = {
  keys: { u: () => steps.undo(), U: () => steps.redo() },
  limit: 200,

  start() {
    byId("decision-search").addEventListener("input", () => this.draw());
    byId("more-decisions").onclick = () => ((this.limit += 200), this.draw());
    byId("afresh").onclick = () => {
      [steps.done, steps.undone] = [[], []];
      store.startAfresh();
      say("Your changes are set aside, under “Other work in this browser”.");
    };
  },

  line(decision, state, ...buttons) {
    const what = element("td", {}, ...describeEdit(decision.written, decision.replacement), decision.target === "mention" ? " (mention)" : "");
    const where = element("td", {}, plain(decision.community ?? "All communities"));
    return element("tr", {}, what, where, element("td", {}, state), element("td", {}, ...buttons));
  },

  draw() {
    const search = folded(byId("decision-search").value.trim());
    const matches = (one) => [one.written, one.replacement, one.retyped, one.community].some((text) => folded(text ?? "").includes(search));
    const verdict = (one) => element("span", { className: one.verdict }, describeVerdict({ ...one, community: null }));
    const decide = (one, value) => () => steps.decide(one, one.community ?? null, value);
    const all = [...new Map([...store.given.decisions, ...store.decisions])].filter(([, one]) => matches(one));
    const lines = all.slice(0, this.limit).map(([key, one]) =>
      store.decisions.has(key)
        ? this.line(one, verdict(one), button("Take back", decide(one, null)))
        : this.line(one, element("span", { className: "note" }, "Taken back"), button("Restore", decide(one, one))),
    );
    byId("decided").replaceChildren(...(lines.length ? lines : [element("tr", {}, element("td", { colSpan: 4, className: "note" }, "No decisions."))]));
    byId("more-decisions").hidden = all.length <= this.limit;
    byId("afresh").disabled = !store.changes.size;
    this.drawOtherWork();
  },

  drawOtherWork() {
    const lines = store.otherWork().map((work) => {
      const takenBack = work.changes.filter((change) => change.table === "decisions" && !change.value).length;
      const holds = `${several(work.decisions.length + takenBack, "decision")} and ${several(work.sample.length, "judgement")}`;
      const forget = button("Delete", () => forget.replaceWith(button("Delete for good", () => store.forget(work))));
      return element(
        "div",
        { className: "controls" },
        element("span", {}, element("b", {}, plain(work.title)), `: ${holds}`),
        button("Download", () => store.download(work.decisions, work.sample, {})),
        button("Bring in", () => say(`Brought in ${counted(store.bringIn(work))} that this report lacked.`)),
        forget,
      );
    });
    byId("other-work").replaceChildren(...(lines.length ? lines : [note("None.")]));
  },

  judgementConflicts() {
    const changes = store.conflicts.filter((change) => change.table === "judgements");
    const settle = (valueOf) => () => {
      for (const change of changes) store.write("judgements", change.key, valueOf(change));
      store.apply();
    };
    const keepFiles = button("Keep the file's", settle(({ key }) => store.given.judgements.get(key) ?? null));
    const said = `Conflict on ${several(changes.length, "precision judgement")}. The file's hold. `;
    return changes.length > 0 && element("p", {}, said, keepFiles, button("Use this browser's", settle(({ value }) => value)));
  },

  // These stay above every tab until they are settled.
  drawNotices() {
    const conflicts = store.conflicts.filter((change) => change.table === "decisions").map(({ key, value }) => {
      const given = store.given.decisions.get(key) ?? null;
      const subject = given ?? value;
      const mine = value ? describeVerdict(value) : "Taken back";
      return element(
        "p",
        {},
        "Conflict on ",
        ...describeEdit(subject.written, subject.replacement),
        `. The file says “${given ? describeVerdict(given) : "Taken back"}”, which holds. This browser had “${mine}”. `,
        button("Keep the file's", () => store.set("decisions", key, given)),
        button("Use this browser's", () => steps.decide(subject, subject.community ?? null, value)),
      );
    });
    const takenBack = [...store.given.decisions.keys()].filter((key) => !store.decisions.has(key)).length;
    const hasOldWork = !store.changes.size && store.otherWork().some((work) => work.isOld && work.title === data.title);
    const look = () => button("See the decisions", () => show("decisions"), "link");
    const notices = [
      ...conflicts,
      this.judgementConflicts(),
      takenBack > 0 && element("p", {}, `The download lacks ${several(takenBack, "decision")} of the file, taken back in this browser. `, look()),
      hasOldWork && element("p", {}, "This browser has work from an earlier report of this name, which is not in use here. ", look()),
    ].filter(Boolean);
    byId("notices").replaceChildren(...notices);
    byId("notices").hidden = !notices.length;
  },
};
