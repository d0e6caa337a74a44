// Shows the uses of an edit, and whole posts.

// As many as fill a screen.
const USES_AT_A_TIME = 20;
const POSTS_AT_A_TIME = 5;

function inContext(use) {
  const mark = element("mark", {}, plain(use.written));
  const source = link(`post ${plain(use.post)}`, () => openPost(use));
  const community = use.community ? [", ", isolated(use.community)] : [];
  const where = element("span", { className: "note source", dir: "ltr" }, " (", source, ...community, ")");
  return element("p", { dir: "auto" }, plain(use.before), mark, plain(use.after), where);
}

function allUses(row, numbers) {
  const render = async (part) => {
    const uses = await posts.uses(row, part);
    return uses.map(inContext);
  };
  return growingList(numbers, render, USES_AT_A_TIME);
}

function wholePosts(numbers) {
  const render = async (part) => {
    const found = await Promise.all(part.map((number) => posts.get(number)));
    return found.map(wholePost);
  };
  return growingList(numbers, render, POSTS_AT_A_TIME);
}

// The post as typed, with each edit that was made.
function wholePost(post) {
  const lines = (from, to) => post.letters.slice(from, to).join("").split("\n").map(plain).join("\n");
  const edits = post.spans.filter((span) => span.isMade);
  const text = element("p", { className: "whole", dir: "auto" });
  let position = 0;
  for (const { start, end, replacement } of edits) {
    text.append(lines(position, start), element("del", {}, lines(start, end)), element("ins", {}, plain(replacement)));
    position = end;
  }
  text.append(lines(position));
  const community = post.community ? [isolated(post.community), ", "] : [];
  const heading = note("Post ", isolated(post.id), ", ", ...community, several(edits.length, "edit"));
  return element("div", { className: "card" }, heading, text);
}

// The post opens over the page, so the filters and the current row stay as they are.
function openPost(use) {
  const isThePost = (number) => data.posts.ids[number] === use.post && posts.communityOf(number) === use.community;
  const numbers = posts.withId(use.post).filter(isThePost);
  const content = numbers.length ? wholePosts(numbers) : note("The page is full, and lacks the text of this post.");
  byId("opened-post").replaceChildren(content);
  byId("post-dialog").showModal();
}
