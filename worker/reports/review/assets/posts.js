// The feed's posts. They are packed in blocks, and only those that are looked at are unpacked.
const posts = {
  blocksKept: 300,
  blocks: new Map(),

  communityOf: (number) => data.posts.communities[data.posts.community_of[number]],

  withId(id) {
    this.foldedIds ??= data.posts.ids.map(folded);
    const numbers = [];
    for (let at = -1; (at = this.foldedIds.indexOf(id, at + 1)) >= 0; ) numbers.push(at);
    return numbers;
  },

  async get(number) {
    const at = data.posts.block_ends.findIndex((end) => number < end);
    if (!this.blocks.has(at)) this.blocks.set(at, this.unpack(at));
    const block = this.blocks.get(at);
    if (this.blocks.size > this.blocksKept) this.blocks.delete(this.blocks.keys().next().value);
    const [text, found] = (await block)[number - (data.posts.block_ends[at - 1] ?? 0)];
    const places = found.map(([list, row, start, end, replacement, confidence]) => ({ list, row, start, end, replacement, confidence }));
    // Offsets count code points, and a string's own indexes do not.
    return { id: data.posts.ids[number], community: this.communityOf(number), letters: Array.from(text), places };
  },

  unpack(at) {
    const bytes = Uint8Array.from(atob(byId(`block-${at}`).textContent), (letter) => letter.charCodeAt(0));
    return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
  },

  // Each use of a row in these posts, with its whole sentence.
  async uses(row, numbers) {
    const found = await Promise.all(numbers.map((number) => this.get(number)));
    const own = (place) => place.list === row.list && place.row === row.number;
    return found.flatMap((post) => post.places.filter(own).map((place) => this.inSentence(post, place)));
  },

  inSentence(post, { start, end, replacement, confidence }) {
    const piece = (from, to) => post.letters.slice(from, to).join("");
    const between = /(?<=[.!?])(?<!(?:\b(?:dr|mrs?|st|vs|etc|approx|tabs?)|(?:\b|\d)(?:mg|mcg|ml)|\.[a-z])\.)\s+|\n/i;
    const [before, after] = [piece(0, start).split(between).at(-1), piece(end).split(between)[0]];
    return { confidence, before, written: piece(start, end), replacement, after, post: post.id, community: post.community };
  },
};
