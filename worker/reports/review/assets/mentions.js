// With more bars, each is too thin to point at.
const MAX_BARS = 60;
const MILLISECONDS_IN_A_DAY = 86_400_000;

// The totals and the chart above the list of spellings. Both count the same mentions: those that no decision rejects.
const mentions = {
  products: new Map(data.products.map((product) => [product.key, product])),

  nameOf(key) {
    return this.products.get(key)?.name ?? key;
  },

  // A run with no watch list needs the product's names, to know which edits a rejection stops.
  withNames(decision) {
    const product = decision.target === "mention" ? this.products.get(decision.replacement) : null;
    if (!product) return decision;
    const names = new Set([...(decision.names ?? []), ...product.names]);
    return { ...decision, names: [...names] };
  },

  kept() {
    return data.spellings.flatMap((row) => {
      const isDecided = store.decisionsOn(row.subject, null).length > 0;
      const isRejected = (post) => store.decisionOn(row.subject, posts.communityOf(post))?.verdict === "reject";
      const all = row.mentions.map(([post, day, isExact]) => ({ product: row.replacement, post, day, isExact }));
      return isDecided ? all.filter(({ post }) => !isRejected(post)) : all;
    });
  },

  draw() {
    const byProduct = grouped(this.kept(), (mention) => mention.product);
    const chosen = byId("product").value;
    this.drawTotals(byProduct);
    this.drawChart(chosen ? (byProduct.get(chosen) ?? []) : [...byProduct.values()].flat());
  },

  drawTotals(byProduct) {
    const countPosts = (found) => new Set(found.map((mention) => mention.post)).size;
    const watched = data.products.filter((product) => product.is_watched);
    const totals = watched.map((product) => {
      const found = byProduct.get(product.key) ?? [];
      const all = countPosts(found);
      const exact = countPosts(found.filter((mention) => mention.isExact));
      return { product, all, missed: all - exact };
    });
    totals.sort((one, other) => other.all - one.all);
    byId("products").replaceChildren(...totals.map((total) => this.totalLine(total)));
  },

  totalLine({ product, all, missed }) {
    const choose = () => {
      byId("product").value = product.key;
      audit.filter();
    };
    const name = link(plain(product.name), choose);
    return element("tr", {}, cell(name), numberCell(counted(all)), numberCell(counted(missed)));
  },

  drawChart(found) {
    const dated = found.filter((mention) => mention.day !== null);
    const undated = found.length - dated.length;
    const chosen = byId("product").value;
    const product = chosen ? plain(this.nameOf(chosen)) : "All products";
    const sentences = [`${product}, in all communities: ${several(found.length, "mention")}.`];
    if (undated) sentences.push(`The chart leaves out ${counted(undated)} with no date.`);
    byId("plot").hidden = !dated.length;
    if (dated.length) sentences.push(this.drawBars(dated));
    else byId("columns").replaceChildren();
    byId("chart-note").textContent = sentences.join(" ");
  },

  // Returns a sentence that gives the scale.
  drawBars(dated) {
    const first = dated.reduce((day, mention) => Math.min(day, mention.day), Infinity);
    const last = dated.reduce((day, mention) => Math.max(day, mention.day), -Infinity);
    const daysInABar = Math.floor((last - first) / MAX_BARS) + 1;
    const barOf = (day) => Math.floor((day - first) / daysInABar);
    const periods = Array.from({ length: barOf(last) + 1 }, () => ({ exact: 0, recovered: 0 }));
    for (const { day, isExact } of dated) periods[barOf(day)][isExact ? "exact" : "recovered"] += 1;

    const highest = Math.max(...periods.map((period) => period.exact + period.recovered));
    const date = (day) => new Date(day * MILLISECONDS_IN_A_DAY).toISOString().slice(0, 10);
    const part = (period, kind) => {
      return element("div", { className: kind, style: `height: ${(100 * period[kind]) / highest}%` });
    };
    const bars = periods.map((period, number) => {
      const title = `From ${date(first + number * daysInABar)}: ${period.exact} exact, ${period.recovered} recovered`;
      return element("div", { title }, part(period, "recovered"), part(period, "exact"));
    });
    byId("columns").replaceChildren(...bars);
    byId("dates").replaceChildren(element("span", {}, date(first)), element("span", {}, date(last)));
    return `A bar is ${several(daysInABar, "day")}, and the highest has ${counted(highest)}.`;
  },
};
