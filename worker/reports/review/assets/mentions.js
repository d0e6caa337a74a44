// The totals and the chart above the list of spellings. Rejected uses leave the totals, and a spelling with none left
// leaves the chart.
const mentions = {
  bars: 60,
  names: new Map(data.mentions.map((one) => [folded(one.product), one.product])),

  nameOf: (product) => plain(mentions.names.get(product) ?? product),

  draw() {
    const product = byId("product").value;
    const verdict = (row, community) => store.decisions.get(store.keyOf(row, community))?.verdict;
    const stays = (row) => (number) => (verdict(row, posts.communityOf(number)) ?? verdict(row, null)) !== "reject";
    const kept = (row) => (audit.byPair.has(store.keyOf(row, null)) ? { ...row, uses: row.uses.filter(stays(row)) } : row);
    const rows = data.spellings.filter((row) => !product || row.replacement === product).map(kept).filter((row) => row.uses.length);
    this.drawTotals(rows);
    this.drawChart(rows.flatMap((row) => row.days.map(([day, times]) => ({ day, times, kind: row.kinds[0] }))));
  },

  drawTotals(rows) {
    const totals = new Map();
    for (const row of rows) {
      if (!totals.has(row.replacement)) totals.set(row.replacement, { all: new Set(), exact: new Set() });
      for (const kind of row.kinds.includes("exact") ? ["all", "exact"] : ["all"]) {
        for (const number of row.uses) totals.get(row.replacement)[kind].add(number);
      }
    }
    const number = (value) => element("td", { className: "number" }, counted(value));
    const choose = (product) => () => ((byId("product").value = product), audit.filter());
    const lines = [...totals]
      .sort(([, one], [, other]) => other.all.size - one.all.size)
      .map(([product, { all, exact }]) =>
        element("tr", {}, element("td", {}, button(this.nameOf(product), choose(product), "link")), number(all.size), number(all.size - exact.size)),
      );
    byId("products").replaceChildren(...lines);
  },

  drawChart(points) {
    byId("chart").hidden = !points.length;
    if (!points.length) return;
    const [first, last] = [Math.min, Math.max].map((pick) => points.reduce((day, point) => pick(day, point.day), points[0].day));
    const span = Math.floor((last - first) / this.bars) + 1;
    const periods = Array.from({ length: Math.floor((last - first) / span) + 1 }, () => ({ exact: 0, recovered: 0 }));
    for (const { day, times, kind } of points) periods[Math.floor((day - first) / span)][kind] += times;
    const highest = Math.max(...periods.map((period) => period.exact + period.recovered));
    const date = (day) => new Date(day * 86400000).toISOString().slice(0, 10);
    const part = (period, kind) => element("div", { className: kind, style: `height: ${(100 * period[kind]) / highest}%` });
    const bar = (period, at) => {
      const title = `From ${date(first + at * span)}: ${period.exact} exact, ${period.recovered} recovered`;
      return element("div", { title }, part(period, "recovered"), part(period, "exact"));
    };
    byId("columns").replaceChildren(...periods.map(bar));
    byId("highest").textContent = `All communities. A bar is ${several(span, "day")}, and the highest has ${counted(highest)}.`;
    byId("dates").replaceChildren(element("span", {}, date(first)), element("span", {}, date(last)));
  },
};
