// Adds dropping, a choice of placement and progress to a form that works without any of them.

import { onDrop } from "./drop.js";

const form = document.querySelector("#upload");
const picker = form.elements.file;
const list = form.querySelector("#chosen");
const problems = form.querySelector("#problems");
const send = form.querySelector("#send");
const bar = form.querySelector("progress");
const progressWords = form.querySelector("#progress-words");
const wornAt = form.elements.worn_at;
const fileOfRow = new WeakMap();

form.querySelector("#by-placement").remove();
picker.classList.add("visually-hidden");
picker.removeAttribute("name");

function size(bytes) {
  return bytes < 2 ** 20 ? `${Math.ceil(bytes / 2 ** 10)} KB` : `${(bytes / 2 ** 20).toFixed(1)} MB`;
}

// Several files may be one phone's export. Where it was worn is then said once.
function showChoices() {
  const several = list.children.length > 1;
  if (!several) wornAt.value = "";
  form.querySelector("#worn-at").hidden = !several;
  for (const select of list.querySelectorAll("select")) select.hidden = Boolean(wornAt.value);
}

function add(file) {
  const isSame = (other) => ["name", "size", "lastModified"].every((key) => other[key] === file[key]);
  if ([...list.children].some((row) => isSame(fileOfRow.get(row)))) return;
  const row = document.querySelector("#chosen-file").content.firstElementChild.cloneNode(true);
  const [placement, remove] = row.querySelectorAll("select, button");
  row.querySelector("bdi").textContent = file.name;
  row.querySelector(".sub").textContent = size(file.size);
  placement.ariaLabel = `Where ${file.name} was worn`;
  placement.value = [...placement.options].find(({ value }) => file.name.toLowerCase() === `${value}.csv`)?.value ?? "";
  remove.ariaLabel = `Remove ${file.name}`;
  remove.addEventListener("click", () => {
    row.remove();
    showChoices();
    picker.focus();
  });
  fileOfRow.set(row, file);
  list.append(row);
  showChoices();
}

function setBusy(busy) {
  send.disabled = busy;
  bar.hidden = !busy;
  bar.value = 0;
  progressWords.textContent = "";
}

function refuse(messages) {
  setBusy(false);
  problems.replaceChildren(...messages.map((textContent) => Object.assign(document.createElement("p"), { textContent })));
  problems.hidden = false;
  problems.focus();
}

function upload(body) {
  // Unlike fetch, this reports how much has been sent.
  const request = new XMLHttpRequest();
  request.open("POST", location.href);
  request.setRequestHeader("Accept", "application/json");
  request.responseType = "json";
  request.upload.addEventListener("progress", ({ loaded, total }) => {
    bar.value = loaded / total;
    dispatchEvent(new Event("working"));
    progressWords.textContent = loaded < total ? `${size(loaded)} of ${size(total)}` : "Storing…";
  });
  request.addEventListener("loadend", () => {
    if (request.response?.location) location.assign(request.response.location);
    else if (request.response?.errors) refuse(request.response.errors);
    else if (request.status === 503) refuse(["The server cannot store walks just now. Keep your files, and send them again in a minute."]);
    else if (request.status) refuse(["The server did not take the upload. Reload this page, sign in if asked, and send it again."]);
    else refuse(["The connection broke, or a file could not be read. Send it again: the walk will not be stored twice."]);
  });
  problems.hidden = true;
  setBusy(true);
  request.send(body);
}

showChoices();
wornAt.addEventListener("change", showChoices);

picker.addEventListener("change", () => {
  [...picker.files].forEach(add);
  picker.value = "";
});

onDrop(({ items, files }) => {
  if ([...items].some((item) => item.webkitGetAsEntry()?.isDirectory)) {
    refuse(["That is a folder. Open it, and drop the files that are in it."]);
  } else {
    [...files].forEach(add);
  }
});

form.addEventListener("submit", (event) => {
  event.preventDefault();
  const body = new FormData(form);
  let bytes = 0;
  for (const row of list.children) {
    body.append(wornAt.value || row.querySelector("select").value || "file", fileOfRow.get(row));
    bytes += fileOfRow.get(row).size;
  }
  const limit = Number(form.dataset.maxBytes);
  if (bytes > limit) refuse([`An upload can be up to ${size(limit)}. Zip the files, or split the recording.`]);
  else upload(body);
});

// Back can bring this page out of the browser's cache, as it was when it left.
window.addEventListener("pageshow", () => setBusy(false));
