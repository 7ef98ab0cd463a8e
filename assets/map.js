// The Leaflet map: base map, viewport, clicks, and the overlays that a page sends.
(() => {
  const hazard = window.hazard;
  const PANES = { land: 210, tiles: 220, image: 300, blocks: 310, borders: 320, shapes: 410 };
  const LABEL_GAP_REM = [5.6, 2.4];
  const downloads = new Map();
  let view = null; // everything that belongs to the map now on the page

  hazard.fetchOnce = (url) => {
    if (!downloads.has(url)) {
      const download = fetch(url).then((response) => response.json());
      download.catch(() => downloads.delete(url));
      downloads.set(url, download);
    }
    return downloads.get(url);
  };
  const latLng = ([lon, lat]) => [lat, lon];
  const corners = ([west, south, east, north]) => [[south, west], [north, east]];

  /** Leaflet would read a string as HTML, so a tooltip is always built from text nodes. */
  hazard.tip = (lines) => {
    const box = document.createElement("div");
    box.append(...lines.map((line, index) => hazard.element(index ? "div" : "strong", line)));
    return box;
  };

  const label = (point, text, className) =>
    L.marker(latLng(point), {
      icon: L.divIcon({ html: hazard.element("span", text), className, iconSize: [0, 0] }),
      interactive: false,
      keyboard: false,
    });

  L.Map.addInitHook(function () {
    const map = this;
    Object.entries(PANES).forEach(([name, depth]) => (map.createPane(name).style.zIndex = depth));
    map.getPane("borders").style.pointerEvents = "none";
    const own = { map, labels: L.layerGroup(), shapes: L.layerGroup(), drawn: {} };
    map.on("unload", () => view === own && (view = null));
    view = own;
  });

  hazard.mapView = () => (view?.prepared ? view : null);

  hazard.mapBounds = () => {
    if (!view?.drawn.fit && !hazard.value("view")) return null;
    return view?.map.getBounds().toBBoxString().split(",").map((edge) => +(+edge).toFixed(4));
  };

  hazard.followAddress = () => {
    const [lon, lat, zoom] = hazard.value("view").split(",").map(Number);
    if (!hazard.mapView() || ![lon, lat, zoom].every(Number.isFinite)) return false;
    quietly(() => view.map.setView([lat, lon], zoom, { animate: false }));
    return true;
  };

  /** A move that the user did not make stays out of the URL. */
  function quietly(move) {
    view.isQuiet = true;
    move();
    view.isQuiet = false;
  }

  async function drawLabels(own) {
    const places = await hazard.fetchOnce(`${hazard.spec.prefix}geo/labels.json`);
    if (own !== view) return;
    const [bounds, taken] = [own.map.getBounds(), []];
    own.labels.clearLayers();
    if (own.map.getZoom() < 7 || own.tiles) return;
    const gap = LABEL_GAP_REM.map((rem) => rem * parseFloat(getComputedStyle(document.documentElement).fontSize));
    for (const [lon, lat, japanese, romaji] of places) {
      if (!bounds.contains([lat, lon])) continue;
      const at = own.map.latLngToContainerPoint([lat, lon]);
      const isNear = (other) => Math.abs(other.x - at.x) < gap[0] && Math.abs(other.y - at.y) < gap[1];
      if (taken.some(isNear)) continue;
      taken.push(at);
      own.labels.addLayer(label([lon, lat], hazard.language() === "ja" ? japanese : romaji, "place-label"));
    }
  }

  function moved() {
    drawLabels(view);
    if (!view.isQuiet) {
      const { lng, lat } = view.map.getCenter();
      hazard.set({ view: `${lng.toFixed(4)},${lat.toFixed(4)},${view.map.getZoom()}` }, { replace: true });
    }
    hazard.ask();
  }

  function clicked({ latlng }) {
    const [lon, lat] = [latlng.lng.toFixed(4), latlng.lat.toFixed(4)];
    if (view.click === "site") hazard.set({ lon, lat });
    if (view.click === "quake") hazard.set({ quake_lon: lon, quake_lat: lat });
    if (view.click === "corner") {
      const drawn = hazard.value("region").split(";").filter(Boolean);
      hazard.set({ region: [...drawn, `${lon},${lat}`].join(";") });
    }
  }

  function prepare() {
    if (!view || view.prepared) return;
    const own = Object.assign(view, { prepared: true, click: "site" });
    const { map } = own;
    map.attributionControl.setPrefix("Leaflet").addAttribution("GSHHG, Geolonia");
    map.getContainer().setAttribute("role", "application");
    map.getContainer().setAttribute("aria-label", hazard.spec.words.map);
    L.control.scale({ imperial: false }).addTo(map);
    own.labels.addTo(map);
    own.shapes.addTo(map);
    own.shapeRenderer = L.svg({ pane: "shapes" });
    hazard.fetchOnce(`${hazard.spec.prefix}geo/land.json`).then((land) => {
      const style = { color: "#9db2c2", weight: 1, fillColor: "#f3f2ee", fillOpacity: 1 };
      if (own === view) L.geoJSON(land, { pane: "land", style, interactive: false }).addTo(map);
    });
    hazard.followAddress();
    map.on({ moveend: moved, click: clicked });
    drawLabels(own);
    new ResizeObserver(() => own === view && quietly(() => map.invalidateSize())).observe(map.getContainer());
  }

  /** Calls `draw` only if `content` differs from what was last drawn under this name. */
  function ifChanged(name, content, draw) {
    const [text, before] = [JSON.stringify(content ?? null), view.drawn[name]];
    if (text === (before ?? "null")) return;
    view.drawn[name] = text;
    draw(content, before === undefined);
  }

  function drawShapes(shapes) {
    view.shapes.clearLayers();
    for (const { kind, points, style, tip, label: text } of shapes ?? []) {
      const options = { ...style, renderer: view.shapeRenderer, interactive: tip.length > 0 };
      const path = points.map(latLng);
      const layer = kind === "mark" ? L.circleMarker(path[0], options) : (kind === "line" ? L.polyline : L.polygon)(path, options);
      if (tip.length) layer.bindTooltip(() => hazard.tip(tip), { sticky: true });
      view.shapes.addLayer(layer);
      if (text) view.shapes.addLayer(label(points[0], text, "mark-label"));
    }
  }

  function drawImage(image) {
    if (!image) view.image = void view.image?.remove();
    else if (view.image) view.image.setUrl(image.url).setBounds(L.latLngBounds(corners(image.box)));
    else view.image = L.imageOverlay(image.url, corners(image.box), { pane: "image", className: "cells" }).addTo(view.map);
  }

  function drawSite(site, isFirst) {
    view.site?.remove();
    if (!site) return;
    view.site = label(site, "", "site-marker").addTo(view.map);
    const isElsewhere = !view.map.getBounds().contains(latLng(site));
    if (isElsewhere && !(isFirst && hazard.value("view"))) quietly(() => view.map.panTo(latLng(site), { animate: false }));
  }

  function drawTiles(source) {
    view.tiles?.remove();
    const attribution = source && hazard.element("span", source.credit).innerHTML;
    view.tiles = source && L.tileLayer(source.url, { pane: "tiles", attribution }).addTo(view.map);
    view.map.getContainer().classList.toggle("has-tiles", Boolean(source));
    drawLabels(view);
  }

  hazard.onPage.push(prepare);
  hazard.onAnswer.push(async (answer) => {
    prepare();
    if (!view) return;
    const contents = answer.map ?? {};
    view.click = answer.failed ? "site" : contents.click;
    if (contents.fit) {
      ifChanged("fit", contents.fit, (box) => {
        if (!hazard.followAddress()) quietly(() => view.map.fitBounds(corners(box), { animate: false }));
      });
    }
    ifChanged("tiles", hazard.spec.tiles[hazard.value("tiles")], drawTiles);
    ifChanged("shapes", contents.shapes, drawShapes);
    ifChanged("image", contents.image, drawImage);
    ifChanged("site", contents.site, drawSite);
    await hazard.drawBlocks(view, contents.blocks);
  });
})();
