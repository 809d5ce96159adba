// Loads files as they are dropped or sent, shows how far that has come, then the commit's summary.

import { element } from "./choices.js";
import "./site.js";

const form = document.querySelector("#upload");
const zone = form.querySelector(".drop");
const status = document.querySelector("#status");
const [stage, bar] = status.children;
const outcome = document.querySelector("#outcome");
const send = form.querySelector("button");

function report(text, fraction) {
  stage.textContent = text;
  if (fraction === undefined) bar.removeAttribute("value");
  else bar.value = fraction;
}

// Unlike fetch, XMLHttpRequest tells how much of a body has gone out.
function upload() {
  const request = new XMLHttpRequest();
  request.open("POST", form.action);
  request.setRequestHeader("Accept", "text/html");
  request.responseType = "document";
  request.upload.onprogress = ({ loaded, total }) =>
    report(`Sending: ${Math.round((100 * loaded) / total)}%`, loaded / total);
  request.upload.onload = () => report("Reading, inferring and validating …");
  request.onloadend = () => {
    const lost = "The service gave no answer. The history shows whether the files were loaded.";
    const answer = request.response?.querySelector("#outcome");
    outcome.replaceChildren(...(answer?.childNodes ?? [element("p", { className: "notice bad" }, lost)]));
    outcome.scrollIntoView({ block: "nearest" });
    status.hidden = true;
    send.disabled = false;
  };
  outcome.replaceChildren();
  report("Sending", 0);
  status.hidden = false;
  send.disabled = true;
  request.send(new FormData(form));
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  upload();
});

// The whole page takes a drop; a near miss would make the browser leave it to show the file.
for (const name of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(name, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    zone.classList.toggle("over", name === "dragover");
    if (name === "drop" && !send.disabled) {
      form.elements.file.files = event.dataTransfer.files;
      form.requestSubmit();
    }
  });
}
