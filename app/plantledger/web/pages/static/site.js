// What every page gains from scripts: search as you type, proofs in place, trees that open.
// Each is also an ordinary form or link, so the pages work without this file.

import { Choices, element } from "./choices.js";

// The element of another of our pages that a selector names. The server has escaped its text.
export async function fetchPart(url, selector, options = {}) {
  const response = await fetch(url, { ...options, headers: { Accept: "text/html" } });
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const part = page.querySelector(selector);
  if (!part) throw new Error(page.querySelector(".problem")?.textContent ?? `HTTP ${response.status}`);
  return part;
}

function searchAsYouType(form) {
  const field = form.elements.q;
  Object.assign(field, { role: "combobox", ariaExpanded: false });
  const choices = new Choices(field, (item) => location.assign(item.url));
  const toItem = (hit) => ({
    title: hit.label,
    note: [hit.alias, hit.type_label, hit.summary].filter(Boolean).join(" · "),
    url: hit.url,
  });
  field.addEventListener("input", () => {
    if (!field.value.trim()) return choices.close();
    const query = new URLSearchParams({ q: field.value, limit: 8 });
    choices.fetch(`${form.action}?${query}`, (found) => found.results.map(toItem));
  });
  document.addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.target.closest("input, textarea, select")) return;
    event.preventDefault();
    field.focus();
    field.select();
  });
}

async function showProof(link) {
  try {
    const proof = await fetchPart(link.href, "#explanation");
    const close = element("form", { method: "dialog" }, element("button", {}, "Close"));
    const dialog = element("dialog", { ariaLabel: "Proof", onclose: () => dialog.remove() }, close, proof);
    document.body.append(dialog);
    dialog.showModal();
  } catch {
    location.assign(link.href);
  }
}

// Puts the branches that a link leads to in the link's place.
async function growTree(link) {
  const item = link.closest("li");
  try {
    item.replaceWith(...(await fetchPart(link.href, ".tree")).children);
  } catch (error) {
    link.textContent = `Could not be loaded: ${error.message}`;
  }
}

export function offerCopying(root) {
  for (const button of root.querySelectorAll("button[data-copy]")) button.hidden = !navigator.clipboard;
}

async function copy(button) {
  const { copy: text, link } = button.dataset;
  await navigator.clipboard.writeText(link === undefined ? text : new URL(text, location).href);
  const label = button.textContent;
  Object.assign(button, { textContent: "Copied", disabled: true });
  setTimeout(() => Object.assign(button, { textContent: label, disabled: false }), 1200);
}

const actions = { "a.why": showProof, "a.grow": growTree, "button[data-copy]": copy };

document.addEventListener("click", (event) => {
  if (event.ctrlKey || event.metaKey || event.shiftKey) return;
  for (const [selector, act] of Object.entries(actions)) {
    const target = event.target.closest(selector);
    if (target) {
      event.preventDefault();
      act(target);
    }
  }
});

// A toggle does not bubble, so it is caught on the way down.
document.addEventListener(
  "toggle",
  ({ target }) => {
    const link = target.open && target.querySelector(":scope > ul > li:only-child > a.grow");
    if (link) growTree(link);
  },
  true,
);

searchAsYouType(document.querySelector("form.search"));
offerCopying(document);
// A diagram wider than the screen starts at its middle, where its subject is.
for (const { parentElement: box } of document.querySelectorAll(".diagram")) {
  box.scrollLeft = (box.scrollWidth - box.clientWidth) / 2;
}
