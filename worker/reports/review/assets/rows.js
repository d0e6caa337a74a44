// Draws one row of the list of edits, suggestions or spellings.
const rows = {
  draw(row, position) {
    const isCurrent = position === audit.cursor;
    const community = audit.community();
    const times = community ? row.communities[community] : row.times;
    const risks = row.risks.map((risk) => element("span", { className: "risk" }, risk));
    const made = element(
      "tr",
      { ariaSelected: String(isCurrent) },
      cell(...describeEdit(row)),
      cell(element("span", { className: "kind" }, row.kinds.join(", ")), ...risks),
      numberCell(counted(times), "uses"),
      numberCell(row.lowest_confidence.toFixed(3), "confidence"),
      cell(...this.context(row, isCurrent)),
      cell(...this.decision(row, isCurrent)),
    );
    made.onclick = (event) => {
      if (!isCurrent && !event.target.closest("input, button")) audit.moveTo(position);
    };
    return made;
  },

  context(row, isCurrent) {
    if (!isCurrent) return [this.examples(row, 1)];
    const isOpen = audit.opened?.row === row;
    const uses = isOpen ? audit.opened.uses : this.examples(row, EXAMPLES_SHOWN);
    const toggle = link(isOpen ? "Show fewer" : "Read every use", () => audit.toggleUses(row), "uses");
    return [uses, toggle, ...this.links(row)];
  },

  examples(row, limit) {
    const box = element("div", {});
    const fill = (uses) => box.append(...uses.slice(0, limit).map(inContext));
    const examples = audit.examplesOf(row);
    if (Array.isArray(examples)) fill(examples);
    else examples.then(fill);
    return box;
  },

  // Leads to the other rows that a decision on this one touches, in the chosen community.
  links(row) {
    const community = audit.community();
    const isInScope = (other) => !community || Object.hasOwn(other.communities, community);
    const others = [...audit.twinsOf(row), ...audit.linkedTo(row)].filter(isInScope);
    const leadTo = (other) => link(this.linkLabel(row, other), () => audit.reveal(other, community));
    return others.map((other) => element("div", {}, leadTo(other)));
  },

  linkLabel(row, other) {
    if (other.target === "mention") {
      return `“${plain(other.written)}” is also a mention of ${plain(mentions.nameOf(other.replacement))}`;
    }
    const noun = other.list === "edits" ? "edit" : "suggestion";
    if (row.target === "mention")
      return `It also has the ${noun} ${plain(other.written)} → ${plain(other.replacement)}`;
    const community = audit.community();
    const times = community ? other.communities[community] : other.times;
    return `A decision also holds for ${several(times, noun)} of the same words`;
  },

  decision(row, isCurrent) {
    const key = audit.keyOf(row);
    if (audit.drafts.has(key)) return this.retypingBox(row, key);
    const verdicts = audit
      .decisionsOn(row)
      .map((one) => element("p", { className: one.verdict }, describeVerdict(one)));
    const stops = audit.stopsOn(row).map((stop) => element("p", { className: "reject" }, this.describeStop(row, stop)));
    return [...verdicts, ...stops, ...(isCurrent ? this.buttons(row, key) : [])];
  },

  describeStop(row, { spelling, decision }) {
    const where = spelling.written === row.written ? "" : ` within “${plain(spelling.written)}”`;
    const product = plain(mentions.nameOf(spelling.replacement));
    return `Rejected${describeScope(decision)}${where}, as a mention of ${product}`;
  },

  buttons(row, key) {
    const community = audit.community();
    const buttons = [
      button("Accept", () => audit.decide(row, "accept")),
      button("Reject", () => audit.decide(row, "reject")),
    ];
    if (row.target !== "mention") buttons.push(button("Retype", () => audit.retype(row)));
    if (store.decisions.has(key)) buttons.push(button("Take back", () => steps.decide(key, null, row)));
    if (community) buttons.push(note("in ", isolated(community), " alone"));
    return buttons;
  },

  retypingBox(row, key) {
    const value = audit.drafts.get(key);
    const box = element("input", { value, ariaLabel: "What was meant", autocapitalize: "none", dir: "auto" });
    const problem = element("p", { className: "reject", role: "alert" });
    const save = () => {
      const retyped = box.value.trim();
      if (retyped) return audit.decide(row, "retype", retyped);
      problem.textContent = "Type what was meant. To leave the word as written, cancel and reject.";
      box.focus();
    };
    const cancel = () => {
      audit.drafts.delete(key);
      audit.draw();
    };
    box.oninput = () => audit.drafts.set(key, box.value);
    box.onkeydown = (event) => {
      // The page would take the focus from the box on Enter.
      event.stopPropagation();
      if (event.isComposing || (event.repeat && event.key === "Enter")) return;
      if (event.key === "Enter") save();
      if (event.key === "Escape") cancel();
    };
    return [box, problem, button("Save", save, { name: "Retype" }), button("Cancel", cancel, { name: "Retype" })];
  },
};
