// Undo and redo. Each says what it did, and shows the decision that it changed.
const steps = {
  done: [],
  undone: [],

  // A step on a single decision has its `key`. One that was made on a row also has that `row`.
  perform(label, updates, { key = null, row = null } = {}) {
    const step = { label, key, row };
    this.done.push(step);
    this.undone = [];
    step.updates = store.commit(updates);
    this.drawButtons();
    say(label, ...this.describe(step));
  },

  decide(key, value, row) {
    const label = value ? describeVerdict(value) : "Took back";
    this.perform(label, [store.update("decisions", key, value)], { key, row });
  },

  undo() {
    if (this.done.length) this.move(this.done, this.undone, "Undid");
    else say("Nothing to undo.");
  },

  redo() {
    if (this.undone.length) this.move(this.undone, this.done, "Redid");
    else say("Nothing to redo.");
  },

  move(from, to, verb) {
    const step = from.pop();
    to.push(step);
    step.updates = store.commit(step.updates);
    this.drawButtons();
    if (step.row && view !== "decisions") audit.reveal(step.row, communityIn(step.key));
    else show("decisions");
    say(`${verb} “${step.label}”`, ...this.describe(step));
  },

  forget() {
    this.done = [];
    this.undone = [];
    this.drawButtons();
  },

  describe: ({ key }) => (key ? [": ", ...describeKey(key)] : []),

  drawButtons() {
    byId("undo").disabled = !this.done.length;
    byId("redo").disabled = !this.undone.length;
  },
};

function describeKey(key) {
  const [target, written, replacement] = subjectIn(key);
  return describeEdit({ target, written, replacement });
}
