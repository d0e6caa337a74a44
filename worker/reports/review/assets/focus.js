// Most actions redraw or disable the button that started them. The focus must not fall back to the top of the page.
const canHoldFocus = (node) => node.isConnected && !node.disabled && node.getClientRects().length > 0;

// Call this before an action, and what it returns afterwards. That moves the focus if the focused button has gone.
function keepFocus() {
  const focused = document.activeElement;
  if (!focused.matches("button, .holds-focus")) return () => {};
  const ancestors = [];
  for (let node = focused.parentElement; node; node = node.parentElement) ancestors.push(node);

  return () => {
    const current = document.activeElement;
    if (current !== document.body && canHoldFocus(current)) return;
    const area = ancestors.find(canHoldFocus);
    const successors = [...area.querySelectorAll("button")].filter((one) => focused.name && one.name === focused.name);
    const successor = successors.find(canHoldFocus);
    if (successor) return successor.focus({ preventScroll: true });
    area.tabIndex = -1;
    area.classList.add("holds-focus");
    area.focus({ preventScroll: true });
  };
}

// A click with no pointer comes from Enter or Space. After a real click, Space should still scroll the page.
function keepFocusOnPress() {
  let restoreFocus = null;
  const before = (event) => {
    restoreFocus = event.detail === 0 ? keepFocus() : null;
  };
  document.addEventListener("click", before, { capture: true });
  document.addEventListener("click", () => restoreFocus?.());
}

// After a choice with the pointer, the keys go back to the list. After one with the keys, they stay.
function releaseAfterPointer(select) {
  let isByPointer = false;
  select.addEventListener("pointerdown", () => {
    isByPointer = true;
  });
  select.addEventListener("keydown", () => {
    isByPointer = false;
  });
  select.addEventListener("change", () => {
    if (isByPointer) select.blur();
  });
}
