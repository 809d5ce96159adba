// Runs the workbench's form in place, so that a query can be cancelled.

import { element } from "./choices.js";
import { Editor } from "./editor.js";
import { fetchPart, offerCopying } from "./site.js";

const form = document.querySelector("#workbench");
const cancel = form.querySelector("#cancel");
const outcome = document.querySelector("#outcome");
const editor = new Editor(form.elements.query, form.dataset.completions);
let running = null;

function show(...nodes) {
  outcome.replaceChildren(...nodes);
  editor.markLine(Number(outcome.querySelector("[data-line]")?.dataset.line));
  offerCopying(outcome);
}

function setRunning(controller) {
  running = controller;
  cancel.hidden = !controller;
  outcome.setAttribute("aria-busy", Boolean(controller));
}

async function run(button) {
  running?.abort();
  const controller = new AbortController();
  setRunning(controller);
  editor.choices.close();
  try {
    const body = new URLSearchParams(new FormData(form, button));
    const part = await fetchPart(form.action, "#outcome", { method: "POST", body, signal: controller.signal });
    history.replaceState(null, "", part.dataset.address);
    show(...part.childNodes);
  } catch (error) {
    if (running !== controller) return; // A newer query took over.
    const [className, text] = controller.signal.aborted
      ? ["notice", "The query was cancelled."]
      : ["notice bad", `The query got no answer: ${error.message}`];
    show(element("p", { className }, text));
  }
  if (running === controller) setRunning(null);
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  run(event.submitter);
});
form.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    run();
  }
});
cancel.addEventListener("click", () => running?.abort());
show(...outcome.childNodes);
