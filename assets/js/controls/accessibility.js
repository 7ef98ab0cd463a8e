// Dash's widgets leave some parts without a name, or with the wrong role, for screen readers.

const each = (selector, act) => document.querySelectorAll(selector).forEach(act);
const nameOf = (part) => part.closest(".control")?.querySelector("legend").textContent ?? document.title;
const label = (part, words) => part.ariaLabel === words || (part.ariaLabel = words);

function mend() {
  each(".choices[role=listbox]", (list) => list.setAttribute("role", "group"));
  each(".choices label[aria-selected]", (choice) => {
    choice.removeAttribute("role");
    choice.removeAttribute("aria-selected");
  });
  each(".dash-dropdown-focus-target", (target) => {
    target.removeAttribute("aria-hidden");
    label(target, `${nameOf(target)}: ${target.parentElement.textContent}`);
  });
}

let isDue = false;
new MutationObserver((changes) => {
  // Results are redrawn on each move, and hold no widget.
  if (isDue || changes.every(({ target }) => (target.parentElement ?? document.body).closest(".slot"))) return;
  isDue = true;
  requestAnimationFrame(() => {
    isDue = false;
    mend();
  });
}).observe(document.body, { subtree: true, childList: true, characterData: true, attributeFilter: ["aria-selected"] });
