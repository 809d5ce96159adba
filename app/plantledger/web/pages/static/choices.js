// A list of choices under a text field, worked by mouse or keyboard (the ARIA combobox pattern).

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export class Choices {
  #items = [];
  #active = -1;
  #request = null;

  // `choose` gets the item. An item has a `title` and may have a `note`.
  constructor(field, choose) {
    this.field = field;
    this.choose = choose;
    this.list = element("ul", { className: "choices", id: `${field.id}-choices`, hidden: true, tabIndex: -1 });
    this.list.setAttribute("role", "listbox");
    field.after(this.list);
    field.setAttribute("aria-controls", this.list.id);
    field.setAttribute("aria-autocomplete", "list");
    field.addEventListener("keydown", (event) => this.#press(event));
    field.addEventListener("blur", () => this.close());
    this.list.addEventListener("mousedown", (event) => event.preventDefault()); // Keeps the focus.
  }

  // Shows what `toItems` makes of the JSON at `url`, unless a later call overtakes this one.
  async fetch(url, toItems, active = -1) {
    this.#request?.abort();
    const { signal } = (this.#request = new AbortController());
    try {
      const response = await fetch(url, { signal, headers: { Accept: "application/json" } });
      this.#show(response.ok ? toItems(await response.json()) : [], active);
    } catch {
      if (!signal.aborted) this.close();
    }
  }

  close() {
    this.#request?.abort();
    this.#show([], -1);
  }

  #show(items, active) {
    this.#items = items;
    this.list.replaceChildren(
      ...items.map((item, n) => {
        const option = element("li", { id: `${this.list.id}-${n}`, onclick: () => this.#pick(n) });
        option.setAttribute("role", "option");
        option.append(element("b", {}, item.title), element("small", {}, item.note ?? ""));
        return option;
      }),
    );
    this.list.hidden = !items.length;
    if (this.field.role === "combobox") this.field.ariaExpanded = !this.list.hidden;
    this.#activate(active);
  }

  #activate(index) {
    this.#active = index;
    const options = [...this.list.children];
    options.forEach((option, n) => option.setAttribute("aria-selected", n === index));
    options[index]?.scrollIntoView({ block: "nearest" });
    this.field.setAttribute("aria-activedescendant", options[index]?.id ?? "");
  }

  #pick(index) {
    const item = this.#items[index];
    this.close();
    this.choose(item);
  }

  #press(event) {
    if (this.list.hidden || event.ctrlKey || event.metaKey || event.isComposing) return;
    const count = this.#items.length;
    if (event.key === "ArrowDown") this.#activate((this.#active + 1) % count);
    else if (event.key === "ArrowUp") this.#activate((Math.max(this.#active, 0) + count - 1) % count);
    else if (event.key === "Escape") this.close();
    else if (["Enter", "Tab"].includes(event.key) && this.#active >= 0) this.#pick(this.#active);
    else return;
    event.preventDefault();
  }
}
