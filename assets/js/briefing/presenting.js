// The presentation mode, which steps through a story, the built-in tour or the saved views.
import { params, setting } from "../core/address.js";
import { all, create, within } from "../core/dom.js";
import { page } from "../core/page.js";
import { changeSettings, goTo } from "../core/state.js";
import { addressOf, button, saved } from "./views.js";

const STEPS = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1 };
const USES_ARROWS = "input:is([type=text], [type=number], [type=search], [type=range]), input:not([type])";

let storySteps = []; // they depend on the place, so each answer brings them

const isStory = () => setting("present") === "story";
const presented = () => ({ mine: saved(), briefing: page.spec.briefing, story: storySteps })[setting("present")];
const slide = () => (isStory() ? storySteps.findIndex(({ tab }) => tab === setting("tab")) + 1 : +setting("slide") || 1);
const isChoosing = () => Boolean(document.querySelector(".dash-dropdown-content"));

function show(list, number) {
  const view = (list === "mine" ? saved() : page.spec.briefing)[number - 1];
  if (!view) return;
  goTo(addressOf(view, { present: list, slide: String(number) }));
  document.querySelector("main")?.scrollTo(0, 0);
}

function step(by) {
  if (!isStory()) return show(setting("present"), slide() + by);
  const next = storySteps[slide() + by - 1];
  return next && changeSettings({ tab: next.tab });
}

function present(list) {
  document.documentElement.requestFullscreen?.().catch(() => {}); // a window serves too
  if (list !== "story") return show(list, 1);
  const query = params();
  ["tab", "view", "slide"].forEach((key) => query.delete(key));
  return goTo(addressOf({ page: "story", query }, { present: list }));
}

function leave() {
  if (document.fullscreenElement) document.exitFullscreen();
  changeSettings({ present: "", slide: "" });
}

function drawBar() {
  const views = presented();
  document.documentElement.classList.toggle("presenting", Boolean(views));
  const { words } = page.spec;
  const parts = views && [
    create("strong", views[slide() - 1]?.title ?? ""),
    button("←", words.previous, () => step(-1)),
    create("span", `${slide()} / ${views.length}`),
    button("→", words.next, () => step(1)),
    button("×", words.leave, leave),
  ];
  document.getElementById("slide-bar")?.replaceChildren(...(parts ?? []));
}

for (const list of ["briefing", "mine", "story"]) page.actions[`present-${list}`] = () => present(list);

page.onAddress.push(drawBar);
page.onAnswer.push(({ steps }) => {
  if (!steps || JSON.stringify(steps) === JSON.stringify(storySteps)) return;
  storySteps = steps;
  drawBar();
});

document.addEventListener("keydown", (event) => {
  if (!page.spec || !presented() || isChoosing()) return;
  if (event.key === "Escape") leave();
  const isEditing = event.key.startsWith("Arrow") && within(event, USES_ARROWS);
  if (!STEPS[event.key] || event.altKey || isEditing) return;
  event.preventDefault();
  event.stopPropagation();
  step(STEPS[event.key]);
}, true);

// After a drag or a typed value, the arrow keys go back to turning the slides.
document.addEventListener("pointerup", () => {
  if (page.spec && presented()) all("[role=slider]:focus").forEach((slider) => slider.blur());
});
document.addEventListener("keyup", (event) => {
  if (page.spec && presented() && event.key === "Enter") within(event, USES_ARROWS)?.blur();
});

// In full screen the browser keeps Esc for itself, even when it was meant for a dropdown.
document.addEventListener("fullscreenchange", () => !document.fullscreenElement && presented() && !isChoosing() && leave());
