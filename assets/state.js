// The URL is the only state: controls write to it, and the page is drawn from it.
(() => {
  const hazard = window.hazard;
  const setProps = (id, props) => window.dash_clientside.set_props(id, props);

  // A change to one of these needs other controls, so the page is built again.
  const REBUILDS = ["lang", "uploads", "example", "area"];
  // A value of each of these means nothing once its key has changed.
  const DEPENDENTS = {
    model: ["off"],
    scenario: ["moved_lon", "moved_lat", "moved_depth", "moved_magnitude"],
    measure: ["level", "levels"],
    area: ["selected", "municipality", "view"],
    municipality: ["selected", "view", "from_row"],
    example: ["selected", "area", "municipality", "view"],
    uploads: ["ages", "from_row"],
    listed: ["sort", "from_row"],
  };
  const ALWAYS_STATED = ["lang", "scenario"];
  const FIRST_EARTHQUAKE = "south-central";
  const BROWSER_ONLY = ["view", "present", "slide"];
  const ONE_GESTURE_MS = 1200;
  const SLOW_MS = 400;
  const NO_ANSWER_MS = 120000;

  let builtFor = null;
  let lastChange = { keys: "", at: 0 };
  let sent = { number: 0, key: null, pending: false };
  let [watchdog, slowing] = [null, null];

  const params = () => new URLSearchParams(location.search);
  hazard.value = (key) => params().get(key) || hazard.inForce[key] || (hazard.spec?.defaults?.[key] ?? "");
  hazard.language = () => {
    const named = params().get("lang")?.toLowerCase();
    if (named === "ja" || named === "en") return named;
    return navigator.language.startsWith("ja") ? "ja" : "en";
  };

  const addressWith = (path, query) => {
    const text = query.toString().replaceAll("%2C", ",");
    return text ? `${path}?${text}` : path;
  };

  function changedQuery(changes) {
    const query = params();
    for (const [key, text] of Object.entries(changes)) {
      if (text !== hazard.value(key)) DEPENDENTS[key]?.forEach((other) => query.delete(other));
      if (key === "model" && hazard.spec.withoutSources.includes(text)) {
        if (query.has("measure")) ["measure", ...DEPENDENTS.measure].forEach((other) => query.delete(other));
        query.delete("ground");
      }
      const isUsual = text === hazard.spec.defaults[key] && !ALWAYS_STATED.includes(key) && !(key in hazard.inForce);
      if (text === "" || isUsual) query.delete(key);
      else query.set(key, text);
      // Pages differ in the earthquake that a link without one means, so a new link names it.
      const needsEarthquake = text && (key.startsWith("moved_") || text === "scenario");
      if (needsEarthquake && !query.has("scenario")) query.set("scenario", text === "scenario" ? FIRST_EARTHQUAKE : hazard.value("scenario"));
    }
    return query;
  }

  /** Writes settings to the URL. A drag of one slider makes one step of history. */
  hazard.set = (changes, { replace = false } = {}) => {
    const address = addressWith(location.pathname, changedQuery(changes));
    if (address === addressWith(location.pathname, params())) return;
    if (replace) history.replaceState(null, "", address);
    else history.pushState(null, "", address);
    refresh();
  };

  hazard.setByDragging = (changes) => {
    const keys = Object.keys(changes).join();
    const replace = keys === lastChange.keys && Date.now() - lastChange.at < ONE_GESTURE_MS;
    lastChange = { keys, at: Date.now() };
    hazard.set(changes, { replace });
  };

  hazard.go = (address) => {
    lastChange = { keys: "", at: 0 };
    history.pushState(null, "", address);
    refresh();
    hazard.followAddress();
  };

  function describeRequest(query = params()) {
    const large = query.has("present");
    BROWSER_ONLY.forEach((key) => query.delete(key));
    const { pathname: path, origin } = location;
    const followsViewport = hazard.spec?.followsViewport && !hazard.spec.stale;
    const bounds = followsViewport ? hazard.mapBounds() : null;
    return { path, origin, query: query.toString(), lang: hazard.language(), large, bounds };
  }

  /** New data may bring other models and controls. */
  hazard.rebuild = () => {
    if (hazard.spec.stale) return;
    builtFor = null;
    refresh();
  };

  /** So that a worker with older data catches up before it answers. */
  const withEdition = (address) => {
    const url = new URL(address, location.href);
    url.searchParams.set("edition", hazard.edition);
    return url.pathname + url.search;
  };

  function refresh() {
    const page = [location.pathname, ...REBUILDS.map((key) => params().get(key))].join("|");
    if (page !== builtFor) {
      builtFor = page;
      hazard.inForce = {};
      hazard.spec = { ...hazard.spec, stale: true };
      sent = { number: sent.number + 1, key: null, pending: false };
      setBusy(true);
      const request = describeRequest();
      setProps("route", { data: { ...request, edition: hazard.edition, number: sent.number } });
      hazard.forgetAnswers();
      if (!hazard.value("view")) hazard.fetchAnswer(request).catch(() => {}); // while the page is built
    } else if (!hazard.spec.stale) {
      hazard.showControls();
      hazard.onAddress.forEach((follow) => follow());
      hazard.ask();
    }
  }

  function setBusy(busy) {
    document.body.classList.toggle("busy", busy);
    [watchdog, slowing].forEach(clearTimeout);
    if (!busy) return document.body.classList.remove("slow");
    // Only a long wait is shown: restyling the page for each step would slow a drag.
    slowing = setTimeout(() => document.body.classList.add("slow"), SLOW_MS);
    watchdog = setTimeout(giveUp, NO_ANSWER_MS);
  }

  /** Old numbers must not stand beside new settings. */
  function giveUp() {
    sent = { ...sent, key: null, pending: false };
    setBusy(false);
    document.body.classList.add("failed", "offline");
    document.body.dataset.offline = hazard.spec?.words?.offline ?? "The server does not answer.";
  }

  /** One request at a time; whatever changes meanwhile goes in the next. */
  hazard.ask = () => {
    if (sent.pending || hazard.spec.stale) return;
    const request = describeRequest();
    const key = JSON.stringify(request);
    if (key === sent.key) return;
    const number = sent.number + 1;
    sent = { number, key, pending: true };
    setBusy(true);
    hazard.fetchAnswer(request).then(
      (answer) => number === sent.number && answered(answer, number),
      () => number === sent.number && giveUp(),
    );
  };

  /** Fetches the answer that these changes would give, so that it is at hand if they are made. */
  hazard.askAhead = (changes) => {
    if (sent.pending || hazard.spec.stale) return;
    hazard.fetchAnswer(describeRequest(changedQuery(changes))).catch(() => {});
  };

  hazard.start = () => {
    const fetchPlainly = window.fetch;
    window.fetch = (address, options) => {
      const isUpdate = /"route\.data"/.test(options?.body?.slice?.(-200) ?? "");
      const response = fetchPlainly(address, options);
      if (isUpdate) response.then((each) => each.ok || giveUp(), giveUp);
      return response;
    };
    refresh();
  };

  hazard.pageBuilt = (spec) => {
    if (spec.built !== sent.number) return;
    // The components are drawn a moment after their data arrive.
    const whenDrawn = () => {
      if (spec.built !== sent.number) return;
      if (!document.querySelector(`main[data-built="${spec.built}"]`)) {
        setTimeout(whenDrawn, 10);
        return;
      }
      hazard.spec = spec;
      hazard.edition = spec.edition;
      document.title = spec.title;
      document.documentElement.lang = hazard.language();
      hazard.showControls();
      hazard.showWhere("main");
      hazard.onAddress.forEach((follow) => follow());
      hazard.onPage.forEach((prepare) => prepare(spec));
      hazard.ask();
    };
    whenDrawn();
  };

  async function answered(answer, number) {
    if (answer.edition !== hazard.edition) {
      hazard.edition = answer.edition;
      hazard.rebuild();
      return;
    }
    // Outlines are kept by their address, and ranks must not be painted on another edition's.
    if (answer.map?.blocks) answer.map.blocks.url = withEdition(answer.map.blocks.url);
    document.body.classList.toggle("failed", answer.failed);
    document.body.classList.remove("offline");
    hazard.showWhere("main");
    try {
      hazard.drawSlots(answer);
      const charts = hazard.drawCharts(answer);
      for (const draw of hazard.onAnswer) await draw(answer);
      await charts;
    } finally {
      if (number === sent.number) {
        sent.pending = false;
        hazard.ask();
        if (!sent.pending) setBusy(false);
        document.body.dataset.answered = number;
        if (!sent.pending) hazard.lookAhead();
      }
    }
  }

  window.addEventListener("popstate", () => {
    lastChange = { keys: "", at: 0 };
    refresh();
    hazard.followAddress();
  });

  document.addEventListener("click", (event) => {
    const setter = event.target.closest("[data-set]");
    if (setter) hazard.set(Object.fromEntries(new URLSearchParams(setter.dataset.set)));
    const download = event.target.closest('a[href*="/export/"]');
    if (download?.origin === location.origin) download.href = withEdition(download.href);
    const link = event.target.closest("a.page-link, a.view-link");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    const isPage = link.classList.contains("page-link");
    const query = isPage ? params() : new URLSearchParams(link.search);
    if (link.pathname !== location.pathname && isPage) ["tab", "view", "sort", "from_row"].forEach((k) => query.delete(k));
    if (link.pathname === location.pathname) {
      BROWSER_ONLY.filter((key) => params().has(key) && !query.has(key)).forEach((key) =>
        query.set(key, params().get(key)),
      );
    }
    hazard.go(addressWith(link.pathname, query));
  });
})();
