// Sends files and folders as they are dropped, shows how far that has come, then opens the preview.

import { element } from "./choices.js";
import "./site.js";

const form = document.querySelector("#upload");
const zone = form.querySelector(".drop");
const pickers = [...zone.querySelectorAll("input")];
const status = document.querySelector("#status");
const [stage, bar] = status.children;
const outcome = document.querySelector("#outcome");
const send = form.querySelector("button");

function report(text, fraction) {
  stage.textContent = text;
  if (fraction === undefined) bar.removeAttribute("value");
  else bar.value = fraction;
}

function setBusy(busy) {
  status.hidden = !busy;
  send.disabled = busy;
}

// The choice is cleared, since a browser will not read a chosen file again once it has changed.
function fail(problem) {
  outcome.replaceChildren(problem instanceof Node ? problem : element("p", { className: "notice bad" }, problem));
  outcome.scrollIntoView({ block: "nearest" });
  for (const picker of pickers) picker.value = "";
  setBusy(false);
}

// The files at or below a dropped entry, each as [path, file].
async function filesOf(entry) {
  if (entry.isFile) return [[entry.fullPath.slice(1), await new Promise((...ends) => entry.file(...ends))]];
  const reader = entry.createReader();
  const next = () => new Promise((...ends) => reader.readEntries(...ends));
  const found = [];
  for (let batch = await next(); batch.length; batch = await next()) {
    for (const inner of batch) found.push(...(await filesOf(inner)));
  }
  return found;
}

// Unlike fetch, XMLHttpRequest tells how much of a body has gone out.
function post(body) {
  const request = new XMLHttpRequest();
  request.open("POST", form.action);
  request.setRequestHeader("Accept", "text/html");
  request.responseType = "document";
  request.upload.onprogress = ({ loaded, total }) =>
    report(`Sending: ${Math.round((100 * loaded) / total)}%`, loaded / total);
  request.upload.onload = () => report("Reading, inferring and validating …");
  request.onloadend = () => {
    if (request.status === 200) return location.assign(request.responseURL);
    const lost = "The upload broke off, and nothing changed. The service may be down, or the files over its limit.";
    fail(request.response?.querySelector(".problem") ?? lost);
  };
  request.send(body);
}

async function upload(finding) {
  outcome.replaceChildren();
  report("Sending", 0);
  setBusy(true);
  const files = await finding.catch(() => null);
  if (!files) return fail("The browser cannot read what was dropped. Choose the files instead.");
  if (!files.length) return fail("There is no file to send. Choose files or a folder, or drop them.");
  const body = new FormData(form);
  for (const { name } of pickers) body.delete(name);
  for (const [path, file] of files) {
    if (!(await file.slice(0, 1).arrayBuffer().catch(() => false))) {
      return fail(`${path} has changed or moved since you chose it. Choose it again.`);
    }
    body.append("file", file, path);
  }
  post(body);
}

const named = (file) => [file.webkitRelativePath || file.name, file];

form.addEventListener("submit", (event) => {
  event.preventDefault();
  upload(Promise.resolve(pickers.flatMap((picker) => [...picker.files].map(named))));
});

// Going back must not bring the last upload's files and options with it.
addEventListener("pageshow", ({ persisted }) => {
  if (!persisted) return;
  form.reset();
  setBusy(false);
});

// The whole page takes a drop; a near miss would make the browser leave it to show the file.
for (const name of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(name, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    zone.classList.toggle("over", name === "dragover");
    if (name !== "drop" || send.disabled) return;
    const found = [...event.dataTransfer.items]
      .filter((item) => item.kind === "file")
      .map((item) => (item.webkitGetAsEntry() ? filesOf(item.webkitGetAsEntry()) : [named(item.getAsFile())]));
    upload(Promise.all(found).then((lists) => lists.flat()));
  });
}
