// Makes a textarea a SPARQL editor: line numbers, highlighting and completion.

import { Choices, element } from "./choices.js";

const KEYWORDS = `SELECT CONSTRUCT DESCRIBE ASK WHERE PREFIX BASE DISTINCT REDUCED FROM NAMED AS
  OPTIONAL UNION MINUS GRAPH SERVICE SILENT FILTER BIND VALUES UNDEF NOT EXISTS IN GROUP ORDER BY
  HAVING ASC DESC LIMIT OFFSET COUNT SUM MIN MAX AVG SAMPLE GROUP_CONCAT SEPARATOR STR LANG DATATYPE
  BOUND IRI IF COALESCE REGEX REPLACE CONTAINS CONCAT STRSTARTS STRENDS LCASE UCASE ISIRI ISBLANK
  ISLITERAL TRUE FALSE A`.split(/\s+/);

const TOKENS = {
  comment: /#.*/,
  iri: /<[^<>"{}|^`\\\s]*>/,
  string: /"""[^]*?"""|'''[^]*?'''|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/,
  variable: /[?$][\p{L}\p{N}_]+/u,
  name: /(?:\p{L}[\p{L}\p{N}_.-]{0,99})?:(?:\.*[\p{L}\p{N}_:%-])*/u,
  number: /\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/,
  word: /[\p{L}_][\p{L}\p{N}_]*/u,
  plain: /\s+|[^]/,
};
const TOKEN = new RegExp(
  Object.entries(TOKENS).map(([kind, { source }]) => `(?<${kind}>${source})`).join("|"),
  "gu",
);

function* tokenize(source) {
  for (const { 0: text, index: start, groups } of source.matchAll(TOKEN)) {
    const kind = Object.keys(groups).find((name) => groups[name] !== undefined);
    const isKeyword = kind === "word" && KEYWORDS.includes(text.toUpperCase());
    yield { kind: isKeyword ? "keyword" : kind, text, start, end: start + text.length };
  }
}

export class Editor {
  #tokens = [];

  constructor(field, completionsUrl) {
    this.field = field;
    this.completionsUrl = completionsUrl;
    this.twin = element("pre", { ariaHidden: true });
    field.before(this.twin);
    this.choices = new Choices(field, (item) => this.#insert(item));
    field.addEventListener("input", (event) => {
      this.paint();
      if (/^(insertText|deleteContentBackward)/.test(event.inputType)) this.#complete(false);
      else this.choices.close();
    });
    field.addEventListener("click", () => this.choices.close());
    field.addEventListener("keydown", (event) => {
      if (event.ctrlKey && event.key === " ") this.#complete(true);
      if (/^(ArrowLeft|ArrowRight|Home|End)$/.test(event.key)) this.choices.close();
    });
    this.paint();
  }

  paint() {
    this.#tokens = [...tokenize(this.field.value)];
    const lines = [element("span", { className: "line" })];
    for (const { kind, text } of this.#tokens) {
      text.split("\n").forEach((piece, n) => {
        if (n) lines.push(element("span", { className: "line" }));
        lines.at(-1).append(element("span", { className: `t-${kind}` }, piece));
      });
    }
    this.twin.replaceChildren(...lines);
  }

  markLine(number) {
    [...this.twin.children].forEach((line, n) => line.classList.toggle("wrong", n + 1 === number));
  }

  // Names are offered as they are typed; prefixes, which look like any word, on request.
  #complete(requested) {
    const caret = this.field.selectionStart;
    const token = this.#tokens.find(({ start, end }) => start < caret && caret <= end);
    const isWord = ["word", "keyword"].includes(token?.kind);
    const typed = isWord || token?.kind === "name" ? token.text.slice(0, caret - token.start) : "";
    const mayBePrefix = token?.kind === "word" && /^[a-z]{2}/.test(typed);
    if (!(requested || mayBePrefix || token?.kind === "name")) return this.choices.close();

    const [start, end] = typed ? [token.start, token.end] : [caret, caret];
    const toItem = ({ text, label }) => ({ title: text, note: label, start, end });
    // Once a name is whole, Enter should start a new line and not pick a longer name.
    const toItems = (found) => (found[0]?.text === typed && !requested ? [] : found.map(toItem));
    this.#place(caret);
    this.choices.fetch(`${this.completionsUrl}?${new URLSearchParams({ start: typed })}`, toItems, 0);
  }

  #place(caret) {
    const before = this.field.value.slice(0, caret).split("\n");
    const line = this.twin.children[before.length - 1];
    Object.assign(this.choices.list.style, {
      top: `${line.offsetTop + line.offsetHeight}px`,
      left: `max(0px, min(${before.at(-1).length * 8}px, 100% - 24rem))`,
    });
  }

  #insert({ title, start, end }) {
    this.field.setSelectionRange(start, end);
    // Unlike setRangeText, this keeps the field's undo history.
    document.execCommand("insertText", false, title);
    if (!title.endsWith(":")) this.choices.close();
  }
}
