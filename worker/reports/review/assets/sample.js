const LABEL_OF_SAMPLE = { corrections: "Corrections", word_edits: "All edits of words" };

const percent = (share) => `${(100 * share).toFixed(1)}%`;
const describeInterval = ({ low, high }) => `${percent(low)} to ${percent(high)}`;

// Judging a random sample, one use at a time. It is judged in order, since skipping would bias the figure.
const sample = {
  keys: {
    a: () => sample.judge("right"),
    r: () => sample.judge("wrong"),
    s: () => sample.judge("unsure"),
    u: () => sample.back(),
  },

  start() {
    byId("population").addEventListener("change", () => this.draw());
    byId("back").onclick = () => this.back();
    for (const one of document.querySelectorAll("[data-verdict]")) {
      one.onclick = () => this.judge(one.dataset.verdict);
    }
  },

  name: () => byId("population").value,
  uses: () => data.samples[sample.name()].uses,
  keyAt: (position) => judgementKey({ draw: data.samples[sample.name()], position }),

  // The first position that has no judgement.
  nextPosition() {
    const position = this.uses().findIndex((_, at) => !store.judgements.has(this.keyAt(at)));
    return position < 0 ? this.uses().length : position;
  },

  judge(verdict) {
    const position = this.nextPosition();
    const use = this.uses()[position];
    if (!use) return;
    const name = this.name();
    const judgement = {
      ...use,
      verdict,
      sample: name,
      draw: precision.drawOf(name),
      position,
      judged_at: new Date().toISOString(),
    };
    store.set("judgements", this.keyAt(position), judgement);
  },

  back() {
    const position = this.nextPosition() - 1;
    if (position >= 0) store.set("judgements", this.keyAt(position), null);
  },

  draw() {
    const { id, population, uses } = data.samples[this.name()];
    const measurements = precision.all();
    const own = measurements.find((measurement) => measurement.draw?.id === id);
    const basis = [`A random ${counted(uses.length)} of the feed's ${counted(population)} such edits.`];
    if (own) {
      byId("estimate").textContent = `Precision ${percent(own.precision)} (95% interval ${describeInterval(own)})`;
      basis.push(`${own.right} right and ${own.wrong} wrong.`);
      if (own.unsure) basis.push(`The figure leaves out ${own.unsure} that you could not tell.`);
    } else {
      byId("estimate").textContent = "Is the edit what the writer meant?";
    }
    byId("basis").textContent = basis.join(" ");
    byId("card").replaceChildren(...this.card(uses[this.nextPosition()]));

    const others = measurements.filter((measurement) => !precision.isOfThisReport(measurement));
    byId("other-measurements").hidden = !others.length;
    byId("measurements").replaceChildren(...others.reverse().map(this.measurementLine));
  },

  card(use) {
    if (use) return [element("p", {}, ...describeEdit(use)), inContext(use)];
    return [this.uses().length ? "The whole sample is judged." : "This feed has no such edit."];
  },

  measurementLine(measurement) {
    const { draw, right, wrong } = measurement;
    const recorded = (text) => (text ? isolated(String(text)) : "not recorded");
    const date = measurement.measured_at ? `, judged ${String(measurement.measured_at).slice(0, 10)}` : "";
    return element(
      "tr",
      {},
      cell(element("b", {}, percent(measurement.precision)), ` (${describeInterval(measurement)})`),
      cell(`${LABEL_OF_SAMPLE[measurement.sample] ?? "Edits"}: ${right} of ${right + wrong} right${date}`),
      cell(recorded(draw?.title)),
      cell(recorded(draw?.produced_by)),
    );
  },
};
