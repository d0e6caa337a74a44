// Shows the uses of an edit, and whole posts.
function inContext(use) {
  const source = button(`post ${plain(use.post)}`, () => audit.showPost(use.post), "link");
  const where = element("span", { className: "note source" }, " (", source, use.community ? `, ${plain(use.community)})` : ")");
  return element("p", {}, plain(use.before), element("mark", {}, plain(use.written)), plain(use.after), where);
}

function allUses(row, numbers) {
  return growingList(numbers, async (part) => (await posts.uses(row, part)).map(inContext), 20);
}

// The post as typed, with each edit in its place.
function wholePost(post) {
  const lines = (from, to) => post.letters.slice(from, to).join("").split("\n").map(plain).join("\n");
  const edits = post.places.filter((place) => place.list === "edits");
  const pieces = edits.flatMap(({ start, end, replacement }, at) => [
    lines(edits[at - 1]?.end ?? 0, start),
    element("del", {}, lines(start, end)),
    element("ins", {}, plain(replacement)),
  ]);
  const heading = [`Post ${plain(post.id)}`, post.community && plain(post.community), several(edits.length, "edit")];
  return element("div", { className: "card" }, note(heading.filter(Boolean).join(", ")), element("p", { className: "whole" }, ...pieces, lines(edits.at(-1)?.end ?? 0)));
}
