// Judging a random sample, one use at a time. It is judged in order, since skipping would bias the figure.
const sample = {
  start() {
    byId("population").addEventListener("change", () => this.draw());
    for (const one of document.querySelectorAll("[data-verdict]")) {
      one.onclick = () => (one.dataset.verdict ? this.judge(one.dataset.verdict) : this.back());
    }
  },

  keys: {
    a: () => sample.judge("right"),
    r: () => sample.judge("wrong"),
    s: () => sample.judge("unsure"),
    u: () => sample.back(),
  },

  // The verdicts up to the first use that has none.
  verdicts(name) {
    const all = data.samples[name].uses.map((use) => store.judgements.get(store.keyOfUse(use, name))?.verdict);
    return all.includes(undefined) ? all.slice(0, all.indexOf(undefined)) : all;
  },

  current(offset = 0) {
    const name = byId("population").value;
    return data.samples[name].uses[this.verdicts(name).length + offset];
  },

  judge(verdict) {
    const [use, name] = [this.current(), byId("population").value];
    if (use) store.set("judgements", store.keyOfUse(use, name), { ...use, verdict, sample: name });
  },

  back() {
    const use = this.current(-1);
    if (use) store.set("judgements", store.keyOfUse(use, byId("population").value), null);
  },

  // With Wilson's 95% interval.
  estimate(name) {
    const verdicts = this.verdicts(name);
    const [right, wrong, unsure] = ["right", "wrong", "unsure"].map((one) => verdicts.filter((given) => given === one).length);
    const judged = right + wrong;
    if (!judged) return null;
    const z = 1.959964;
    const centre = (right + z ** 2 / 2) / (judged + z ** 2);
    const margin = (z * Math.sqrt((right * wrong) / judged + z ** 2 / 4)) / (judged + z ** 2);
    const [low, high] = [Math.max(0, centre - margin), Math.min(1, centre + margin)];
    return { precision: right / judged, low, high, right, wrong, unsure, population: data.samples[name].population };
  },

  draw() {
    const name = byId("population").value;
    const { population, uses } = data.samples[name];
    const found = this.estimate(name);
    const percent = (share) => `${(100 * share).toFixed(1)}%`;
    byId("estimate").textContent = found
      ? `Precision ${percent(found.precision)} (95% interval ${percent(found.low)} to ${percent(found.high)})`
      : "Is the edit what the writer meant?";
    const judged = found ? ` ${found.right} right and ${found.wrong} wrong; ${found.unsure} that you could not tell are left out.` : "";
    byId("basis").textContent = `A random ${counted(uses.length)} of the feed's ${counted(population)} such edits.${judged}`;
    const use = this.current();
    const card = use ? [element("p", {}, ...describeEdit(use.written, use.replacement)), inContext(use)] : ["The whole sample is judged."];
    byId("card").replaceChildren(...card);
  },
};
