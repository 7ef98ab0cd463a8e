// Saved views, and the presentation mode that steps through them.
(() => {
  const hazard = window.hazard;
  const STORAGE_KEY = "tokyo-hazard-views";
  const FORMAT_VERSION = 1;
  const STEPS = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1 };

  function saved() {
    try {
      return JSON.parse(localStorage.getItem(STORAGE_KEY)).views;
    } catch {
      return [];
    }
  }
  const asFile = (views) => JSON.stringify({ format_version: FORMAT_VERSION, views }, null, 2);
  const store = (views) => localStorage.setItem(STORAGE_KEY, asFile(views));
  const presented = () => ({ mine: saved(), briefing: hazard.spec.briefing })[hazard.value("present")];

  function addressOf({ page, query }, extra = {}) {
    const values = new URLSearchParams(query);
    Object.entries({ lang: hazard.value("lang"), ...extra }).forEach(([key, text]) => text && values.set(key, text));
    return `${hazard.spec.prefix}${page}?${values}`;
  }

  function button(text, label, act) {
    const element = hazard.element("button", text, "button");
    element.setAttribute("aria-label", label);
    element.addEventListener("click", act);
    return element;
  }

  function listViews() {
    const views = saved();
    const { words } = hazard.spec;
    const change = (edit) => () => {
      edit();
      store(views);
      listViews();
    };
    document.getElementById("saved-views")?.replaceChildren(
      ...views.map((view, index) => {
        const title = Object.assign(document.createElement("input"), { value: view.title, maxLength: 300 });
        title.setAttribute("aria-label", words.title);
        title.addEventListener("change", () => {
          view.title = title.value;
          store(views);
        });
        const link = Object.assign(hazard.element("a", words.open, "view-link button"), { href: addressOf(view) });
        const up = change(() => views.splice(Math.max(index - 1, 0), 0, ...views.splice(index, 1)));
        const item = document.createElement("li");
        item.append(title, link, button("↑", words.earlier, up), button("×", words.remove, change(() => views.splice(index, 1))));
        return item;
      }),
    );
    ["present-mine", "deck-mine", "download-views"].forEach((id) => document.getElementById(id)?.toggleAttribute("disabled", !views.length));
  }

  function currentView() {
    const query = new URLSearchParams(location.search);
    ["present", "slide", "lang"].forEach((key) => query.delete(key));
    query.set("start", hazard.value("start")); // the default moves on every New Year
    const title = document.querySelector("h1")?.lastChild.textContent ?? document.title;
    const page = location.pathname.slice(hazard.spec.prefix.length).replaceAll("/", "");
    return { title: title.slice(0, 300), page, query: query.toString() };
  }

  function saveView(source) {
    store([...saved(), currentView()]);
    source.dataset.count = `✓ ${saved().length}`;
    listViews();
  }

  async function addViewsFrom(file) {
    const address = `${hazard.spec.prefix}views?${new URLSearchParams({ name: file.name, lang: hazard.language() })}`;
    const response = await fetch(address, { method: "POST", body: file }).catch(() => null);
    const problem = document.getElementById("views-problem");
    problem.replaceChildren();
    if (!response?.ok) {
      problem.append(hazard.element("div", (await response?.text()) ?? hazard.spec.words.offline, "problem"));
      return;
    }
    const known = new Set(saved().map((view) => JSON.stringify(view)));
    store([...saved(), ...(await response.json()).views.filter((view) => !known.has(JSON.stringify(view)))]);
    listViews();
  }

  function show(list, number) {
    const views = list === "mine" ? saved() : hazard.spec.briefing;
    if (!views[number - 1]) return;
    hazard.go(addressOf(views[number - 1], { present: list, slide: String(number) }));
    document.querySelector("main")?.scrollTo(0, 0);
  }
  const slide = () => +hazard.value("slide") || 1;
  const step = (by) => show(hazard.value("present"), slide() + by);

  function present(list) {
    document.documentElement.requestFullscreen?.().catch(() => {}); // a window serves too
    show(list, 1);
  }

  function leave() {
    if (document.fullscreenElement) document.exitFullscreen();
    hazard.set({ present: "", slide: "" });
  }

  function drawBar() {
    const views = presented();
    document.documentElement.classList.toggle("presenting", Boolean(views));
    const { words } = hazard.spec;
    document.getElementById("slide-bar")?.replaceChildren(
      ...(views
        ? [
            hazard.element("strong", views[slide() - 1]?.title ?? ""),
            button("←", words.previous, () => step(-1)),
            hazard.element("span", `${slide()} / ${views.length}`),
            button("→", words.next, () => step(1)),
            button("×", words.leave, leave),
          ]
        : []),
    );
  }

  const download = (blob, name) => Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name }).click();

  const withValues = (view, values) => {
    const query = new URLSearchParams(view.query);
    Object.entries(values).forEach(([key, text]) => text && query.set(key, text));
    return { ...view, query: query.toString() };
  };

  async function downloadDeck(source, views, name = "briefing.pptx") {
    const address = `${hazard.spec.prefix}deck?${new URLSearchParams({ lang: hazard.language(), edition: hazard.edition })}`;
    source.parentNode.querySelector(".problem")?.remove();
    Object.assign(source, { disabled: true, ariaBusy: "true" });
    const response = await fetch(address, { method: "POST", body: asFile(views) }).catch(() => null);
    if (response?.ok) download(await response.blob(), name);
    else {
      const words = response?.status === 400 ? await response.text() : hazard.spec.words.offline;
      source.after(Object.assign(hazard.element("span", words, "problem"), { role: "alert" }));
    }
    Object.assign(source, { disabled: false, ariaBusy: null });
  }

  const ownFiles = () => Object.fromEntries(["uploads", "area", "municipality"].map((key) => [key, hazard.value(key)]));

  function wardViews() {
    const { prefectures, views } = hazard.spec.wardBriefing;
    return views[prefectures[hazard.value("municipality")]] ?? Object.values(views)[0];
  }

  const ACTIONS = {
    "download-slide": (source) => downloadDeck(source, [{ ...currentView(), title: "" }], "slide.pptx"),
    "deck-briefing": (source) => downloadDeck(source, hazard.spec.briefing),
    "deck-ward": (source) => downloadDeck(source, wardViews().map((view) => withValues(view, ownFiles()))),
    "deck-mine": (source) => downloadDeck(source, saved()),
    "save-view": saveView,
    "present-briefing": () => present("briefing"),
    "present-mine": () => present("mine"),
    "load-views": () => document.getElementById("views-file").click(),
    print: () => window.print(),
    "download-views": () => download(new Blob([asFile(saved())], { type: "application/json" }), "views.json"),
  };

  hazard.onPage.push(() => {
    listViews();
    const picker = Object.assign(document.createElement("input"), { type: "file", id: "views-file", hidden: true });
    picker.addEventListener("change", () => addViewsFrom(picker.files[0]).finally(() => (picker.value = "")));
    document.getElementById("saved-views")?.after(picker);
  });
  hazard.onAddress.push(drawBar);

  document.addEventListener("click", (event) => {
    const source = event.target.closest("[data-action]");
    if (source) ACTIONS[source.dataset.action](source);
  });
  document.addEventListener("keydown", (event) => {
    if (!hazard.spec || !presented()) return;
    if (event.key === "Escape") leave();
    if (!STEPS[event.key] || event.altKey || event.target.closest?.("[role=slider], input, .dash-dropdown-content")) return;
    event.preventDefault();
    event.stopPropagation();
    step(STEPS[event.key]);
  }, true);
  // After a drag, the arrow keys go back to turning the slides.
  document.addEventListener("pointerup", () => {
    if (hazard.spec && presented() && document.activeElement.matches("[role=slider]")) document.activeElement.blur();
  });
  document.addEventListener("fullscreenchange", () => !document.fullscreenElement && presented() && leave());
})();
