// Builds parts of the page. Whatever a person typed goes in as text, never as HTML.

// A copy of one of the page's templates as `root`, with each of its `data-slot` elements by name.
export function fromTemplate(id) {
  const root = document.getElementById(id).content.cloneNode(true);
  const slots = [...root.querySelectorAll("[data-slot]")].map((slot) => [slot.dataset.slot, slot]);
  return { root, ...Object.fromEntries(slots) };
}

export function element(tag, className, textContent) {
  return Object.assign(document.createElement(tag), { className, textContent });
}

export function badge(text, tone) {
  return element("span", `status status-${tone} me-1`, text);
}

export function notice(text, tone = "info") {
  return element("div", `notice notice-${tone}`, text);
}

// Says something at the top of the page, until the user moves on.
export function say(text, tone) {
  document.getElementById("said").replaceChildren(notice(text, tone));
  scrollTo(0, 0);
}
