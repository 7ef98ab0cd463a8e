// Keeps the controls and the URL in step. `pages/kit/panel.py` describes each binding.
(() => {
  const hazard = window.hazard;
  const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
  const tidy = (number) => Number(number.toPrecision(10));
  const items = (text) => text.split(",").filter(Boolean);
  const groups = (text) => text.split(";").filter(Boolean).map((group) => group.split(","));
  const optionsOf = (binding) => binding.optionsByModel?.[hazard.value("model")];
  const valuesOf = (binding) => (optionsOf(binding) ?? []).map((option) => option.value);
  const scaled = (text, factor) =>
    factor !== 1 && text !== "" && Number.isFinite(+text) ? String(tidy(text * factor)) : text;

  // For each kind of control: its value as URL text, and back. `undefined` means "leave it".
  const CODECS = {
    slider: {
      write: (value, { scale }) => (Number.isFinite(value) ? String(tidy(value / scale)) : undefined),
      read: (text, { scale, fallback }) => {
        if (text === "" || text === "own") return fallback;
        return Number.isFinite(+text) ? tidy(text * scale) : undefined;
      },
    },
    entry: {
      write: (value, { scale }) => scaled((value ?? "").trim(), 1 / scale),
      read: (text, { scale, hides }) => (hides.includes(text) ? "" : scaled(text, scale)),
    },
    part: {
      write: (value, { key, name, place, unset }) => {
        const all = groups(hazard.value(key));
        const own = (all.find(([first]) => first === name) ?? [name, ...unset]).slice(1);
        own[place] = (value ?? "").trim().replace(/(?<=[1-9]\d*),(?=\d{3}\b)/g, "") || unset[place];
        const others = all.filter(([first]) => first !== name);
        return (same(own, unset) ? others : [...others, [name, ...own]]).join(";");
      },
      read: (text, { name, place, unset }) => groups(text).find(([first]) => first === name)?.[place + 1] ?? unset[place],
    },
    dropdown: {
      write: (value) => value ?? undefined,
      read: (text, { fallback }) => text || fallback,
    },
    radio: { write: (value) => value, read: (text) => (text === "own" ? "" : text) },
    list: {
      write: (value, { whenEmpty }) => value.join(",") || whenEmpty,
      read: (text, { whenEmpty }) => items(text).filter((item) => item !== whenEmpty),
    },
    switch: {
      write: (value, { on, off }) => (value.length ? on : off),
      read: (text, { on }) => (({ true: "1", own: "" })[text] ?? text) === on ? ["on"] : [],
    },
    allBut: {
      write: (value, binding) => valuesOf(binding).filter((each) => !value.includes(each)).join(","),
      read: (text, binding) => valuesOf(binding).filter((each) => !items(text).includes(each)),
    },
  };

  const holds = (condition) =>
    condition.split("&").filter(Boolean).every((clause) => {
      const [, key, negated, values] = clause.match(/^(\w+)(!?)=(.*)$/);
      return values.split("|").includes(hazard.value(key)) !== Boolean(negated);
    });

  hazard.showWhere = (selector) => {
    document.querySelectorAll(`${selector} [data-when], ${selector}[data-when]`).forEach((each) => {
      each.hidden = !holds(each.dataset.when);
    });
  };

  hazard.showControls = () => {
    hazard.showWhere(".control");
    document.querySelectorAll(".control").forEach((field) => {
      field.disabled = Boolean(field.querySelector(".reason:not([hidden])"));
      field.querySelectorAll(".dash-slider-container").forEach((each) => (each.inert = field.disabled));
    });
    document.querySelectorAll("[data-count-of]").forEach((each) => {
      const changed = items(each.dataset.countOf).filter((key) => hazard.value(key) !== hazard.spec.defaults[key]);
      each.textContent = changed.length || "";
    });
    for (const binding of hazard.spec.bindings) {
      const props = {};
      const options = optionsOf(binding);
      if (options && binding.options && binding.options !== options) props.options = options;
      binding.options = options ?? binding.options;
      const value = CODECS[binding.kind].read(hazard.value(binding.key), binding);
      if (value !== undefined && !same(value, binding.shown)) {
        binding.shown = props.value = value;
        if (binding.kind === "dropdown") props.placeholder = value;
        if (binding.span) {
          props.min = Math.min(binding.span[0], value);
          props.max = Math.max(binding.span[1], value);
        }
      }
      if (Object.keys(props).length) window.dash_clientside.set_props(binding.id, props);
    }
  };

  // An unset control shows the value that the answer used.
  hazard.onAnswer.push((answer) => {
    if (answer.failed) return;
    const texts = Object.entries(answer["in-force"] ?? {}).filter(([, value]) => typeof value === "string");
    if (!same(Object.fromEntries(texts), hazard.inForce)) {
      hazard.inForce = Object.fromEntries(texts);
      hazard.showControls();
      hazard.showWhere("main");
    }
    for (const binding of hazard.spec.bindings) {
      const value = answer["in-force"]?.[binding.key];
      if (binding.kind !== "slider" || value === undefined || +hazard.value(binding.key)) continue;
      binding.fallback = value;
      hazard.showControls();
    }
  });

  let moving = null;
  hazard.onPage.push(() => (moving = null));

  /** While the server is idle, it works out the moving slider's next step. */
  hazard.lookAhead = () => {
    if (!moving) return;
    const { binding, by } = moving;
    const next = tidy(binding.shown + by);
    moving = null;
    if (next < binding.span[0] || next > binding.span[1]) return;
    // After the paint, which would otherwise share the cores with it.
    requestAnimationFrame(() => setTimeout(() => hazard.askAhead({ [binding.key]: CODECS.slider.write(next, binding) })));
  };

  hazard.controlsChanged = () => {
    if (!hazard.spec || hazard.spec.stale) return;
    for (const { prop_id: name, value } of window.dash_clientside.callback_context.triggered) {
      if (!name.startsWith("{")) continue;
      const binding = hazard.spec.bindings[JSON.parse(name.slice(0, name.lastIndexOf("."))).control];
      if (!binding || same(value, binding.shown)) continue;
      if (binding.kind === "slider") moving = { binding, by: value - binding.shown };
      binding.shown = value;
      const text = CODECS[binding.kind].write(value, binding);
      if (text === undefined) continue;
      (binding.kind === "slider" ? hazard.setByDragging : hazard.set)({ [binding.key]: text });
    }
  };
})();
