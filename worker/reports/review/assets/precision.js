// 95% of a normal distribution is within this many standard deviations of its mean.
const Z_95 = 1.959964;

// Turns judgements into measurements. A measurement belongs to one draw: a random sample of the edits that one set-up
// made in one feed. Judgements of different draws are never added up, and no later run changes a draw's figure.
const precision = {
  drawOf(name) {
    const { id, seed, population } = data.samples[name];
    return { id, title: data.title, produced_by: data.produced_by, seed, population };
  },

  isOfThisReport(measurement) {
    return Object.values(data.samples).some((sample) => sample.id === measurement.draw?.id);
  },

  keyOf: (one) => JSON.stringify([one.sample, one.draw?.id ?? [one.right, one.wrong, one.population]]),

  // The measurements of the files and of this browser, oldest first.
  all() {
    const inFiles = data.earlier.files.flatMap((file) => file.measurements);
    const earlier = inFiles.filter((measurement) => !this.isOfThisReport(measurement));
    const judged = this.of([...store.judgements.values()]);
    const byKey = new Map([...earlier, ...judged].map((measurement) => [this.keyOf(measurement), measurement]));
    const timeOf = (measurement) => Date.parse(measurement.measured_at) || 0;
    return [...byKey.values()].sort((one, other) => timeOf(one) - timeOf(other));
  },

  // A judgement with no draw is from a file of format 1, which has its figure.
  of(judgements) {
    const withDraw = judgements.filter((judgement) => judgement.draw);
    const byDraw = grouped(withDraw, this.keyOf);
    return [...byDraw.values()].map((ofDraw) => this.measure(ofDraw)).filter(Boolean);
  },

  measure(judgements) {
    const count = (verdict) => judgements.filter((judgement) => judgement.verdict === verdict).length;
    const right = count("right");
    const wrong = count("wrong");
    if (right + wrong === 0) return null;
    const { sample, draw } = judgements[0];
    const times = judgements.map((judgement) => judgement.judged_at).filter(Boolean);
    return {
      precision: right / (right + wrong),
      ...this.wilsonInterval(right, wrong),
      right,
      wrong,
      unsure: count("unsure"),
      population: draw.population,
      sample,
      draw,
      measured_at: times.sort().at(-1),
    };
  },

  wilsonInterval(right, wrong) {
    const judged = right + wrong;
    const centre = (right + Z_95 ** 2 / 2) / (judged + Z_95 ** 2);
    const margin = (Z_95 * Math.sqrt((right * wrong) / judged + Z_95 ** 2 / 4)) / (judged + Z_95 ** 2);
    return { low: Math.max(0, centre - margin), high: Math.min(1, centre + margin) };
  },

  // The file's headline figures: for each sample this report's, or else the latest, which is then "carried over".
  latest(measurements) {
    const headline = { precision: {}, carried_over: [] };
    for (const name of Object.keys(data.samples)) {
      const ofSample = measurements.filter((measurement) => measurement.sample === name);
      const own = ofSample.find((measurement) => this.isOfThisReport(measurement));
      headline.precision[name] = own ?? ofSample.at(-1) ?? null;
      if (ofSample.length && !own) headline.carried_over.push(name);
    }
    return headline;
  },
};
