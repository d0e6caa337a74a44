// A full stop ends a sentence, unless it shortens a word such as "Dr." or "5mg.".
const SENTENCE_BREAK =
  /(?<=[.!?])(?<!(?:\b(?:dr|mrs?|st|vs|etc|approx|tabs?)|(?:\b|\d)(?:mg|mcg|ml)|\.[a-z])\.)\s+|\n/i;
// This many unpacked blocks take about 20 MB.
const MAX_BLOCKS_KEPT = 300;

// The feed's posts. They are packed in blocks, and only those that are looked at are unpacked.
const posts = {
  blocks: new Map(),
  numbersById: null,

  communityOf: (number) => data.posts.communities[data.posts.community_of[number]],

  withId(id) {
    this.numbersById ??= grouped(data.posts.ids.keys(), (number) => searchable(data.posts.ids[number]));
    return this.numbersById.get(searchable(id)) ?? [];
  },

  async get(number) {
    const blockNumber = data.posts.block_ends.findIndex((end) => number < end);
    const blockStart = data.posts.block_ends[blockNumber - 1] ?? 0;
    const block = await this.block(blockNumber);
    const [text, packedSpans] = block[number - blockStart];
    const spans = packedSpans.map(([list, row, start, end, replacement, confidence, isMade]) => {
      return { list, row, start, end, replacement, confidence, isMade };
    });
    // Offsets count code points, and a string's own indexes do not.
    const letters = Array.from(text);
    return { id: data.posts.ids[number], community: this.communityOf(number), letters, spans };
  },

  block(number) {
    if (!this.blocks.has(number)) this.blocks.set(number, this.unpack(number));
    const block = this.blocks.get(number);
    const [oldest] = this.blocks.keys();
    if (this.blocks.size > MAX_BLOCKS_KEPT) this.blocks.delete(oldest);
    return block;
  },

  unpack(number) {
    const bytes = Uint8Array.from(atob(byId(`block-${number}`).textContent), (letter) => letter.charCodeAt(0));
    const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
    return new Response(unpacked).json();
  },

  // Each use of a row in these posts, with its whole sentence.
  async uses(row, numbers) {
    const found = await Promise.all(numbers.map((number) => this.get(number)));
    const isOwn = (span) => span.list === row.list && span.row === row.number;
    return found.flatMap((post) => post.spans.filter(isOwn).map((span) => this.inSentence(post, span)));
  },

  inSentence(post, { start, end, replacement, confidence }) {
    const piece = (from, to) => post.letters.slice(from, to).join("");
    const before = piece(0, start).split(SENTENCE_BREAK).at(-1);
    const written = piece(start, end);
    const after = piece(end).split(SENTENCE_BREAK)[0];
    return { confidence, before, written, replacement, after, post: post.id, community: post.community };
  },
};
