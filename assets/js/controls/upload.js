// Upload boxes. A file goes to the server as it is, and the answer is the link's new settings.
import { currentLanguage, setting } from "../core/address.js";
import { create, within } from "../core/dom.js";
import { page } from "../core/page.js";
import { changeSettings } from "../core/state.js";

const boxOf = (event) => within(event, ".upload");
let queue = Promise.resolve(); // in turn, since each upload adds to the link of the last

/** Dash has no file input, so each box is given one here. Its button opens it. */
function inputOf(box) {
  const existing = box.querySelector("input[type=file]");
  if (existing) return existing;
  const input = Object.assign(document.createElement("input"), { type: "file", hidden: true });
  input.multiple = Boolean(box.dataset.several);
  input.addEventListener("change", () => {
    take(box, [...input.files]);
    input.value = ""; // so that the same file, once mended, can be chosen again
  });
  return box.appendChild(input);
}

function say(kind, text, role = "status") {
  const line = create("div", text, role === "alert" ? "problem" : "explanation");
  line.setAttribute("role", role);
  document.querySelector(`#upload-${kind} .upload-state`)?.replaceChildren(...(text ? [line] : []));
}

/** It stands apart from the page, which a new file builds again. */
function showUnderstood(files) {
  document.getElementById("understood")?.remove();
  if (!files.length) return;
  const [panel, close] = [create("aside", ""), create("button", page.spec.words.close, "button")];
  for (const [title, ...lines] of files) {
    const list = create("ul", "");
    list.append(...lines.map((line) => create("li", line)));
    panel.append(create("strong", title), list);
  }
  close.addEventListener("click", () => panel.remove());
  Object.assign(panel, { id: "understood", role: "status", tabIndex: 0 }).append(close);
  document.body.append(panel);
}

function send(file, { kind, limitBytes, sending, reading, failed }, uploads) {
  const query = new URLSearchParams({ name: file.name, size: file.size, lang: currentLanguage(), uploads });
  const request = new XMLHttpRequest(); // unlike fetch, it tells when the file has left
  request.open("POST", `${page.spec.prefix}uploads/${kind}?${query}`);
  request.setRequestHeader("Content-Type", "application/octet-stream");
  request.responseType = "json";
  request.upload.onload = () => say(kind, reading);
  say(kind, sending);
  return new Promise((resolve) => {
    request.onloadend = () => resolve(request.response ?? { problem: failed });
    request.send(file.size > Number(limitBytes) ? "" : file);
  });
}

function take(box, files) {
  const marks = { ...box.dataset };
  const sendAll = async () => {
    const changes = {};
    const [problems, understood] = [[], []];
    for (const file of marks.several ? files : files.slice(0, 1)) {
      const { settings, problem, read } = await send(file, marks, changes.uploads ?? setting("uploads"));
      Object.assign(changes, settings);
      if (read) understood.push(read);
      if (problem) problems.push(problem);
    }
    showUnderstood(understood);
    const isChanged = Object.keys(changes).length > 0;
    say(marks.kind, problems.join(" "), "alert");
    // New uploads build the page again, which would wipe out what was just said.
    if (isChanged && problems.length) unsaid = [marks.kind, problems.join(" "), "alert"];
    if (isChanged) changeSettings({ ...changes, ...Object.fromEntries(new URLSearchParams(marks.alsoSets)) });
  };
  queue = queue.then(sendAll, sendAll);
}

let unsaid = null;
const prepare = () => document.querySelectorAll(".upload").forEach(inputOf);
page.onPage.push(prepare);
page.onAnswer.push(() => {
  prepare();
  requestAnimationFrame(prepare); // a slot's box is drawn a moment after its answer
  if (unsaid) say(...unsaid);
  unsaid = null;
});

document.addEventListener("click", (event) => {
  if (within(event, ".upload > button")) inputOf(boxOf(event)).click();
});
document.addEventListener("dragover", (event) => {
  if (!boxOf(event)) return;
  event.preventDefault();
  boxOf(event).classList.add("offered");
});
document.addEventListener("dragleave", (event) => boxOf(event)?.classList.remove("offered"));
document.addEventListener("drop", (event) => {
  if (!boxOf(event)) return;
  event.preventDefault();
  boxOf(event).classList.remove("offered");
  take(boxOf(event), [...event.dataTransfer.files]);
});
