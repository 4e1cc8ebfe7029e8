/* Draws a map view, as muster/output/web_map.py describes it, on the map that Folium has made. */
"use strict";

const ALERT = "#B42318";
const MOST_LAYERS_LISTED = 8;
const LAYER_LIST_PX = 150;
const MOST_NAMED_MARKERS = 40;

const PlaneScale = L.Control.Scale.extend({
  _updateMetric(most) {
    const length = roundStep(most / 2.5);
    this._updateScale(this._mScale, `${Number(length.toPrecision(3))} km`, length / most);
  },
});

class MusterMap {
  constructor(map, geographic) {
    Object.assign(this, { map, geographic, hidden: new Set(), controls: [], laidOut: [] });
    this.backdrop = new Backdrop(map, geographic);
    this.drawn = L.layerGroup().addTo(map);
    this.pins = L.layerGroup().addTo(map);
    this.tip = L.tooltip({ direction: "top", offset: [0, -6] });
    const pane = map.createPane("dots");
    pane.style.cssText = "z-index: 450; pointer-events: none";
    this.canvas = L.DomUtil.create("canvas", "leaflet-zoom-hide", pane);
    new (geographic ? L.Control.Scale : PlaneScale)({ imperial: false }).addTo(map);
    map.attributionControl.setPrefix(false);
    map.on("moveend", () => this.place());
    map.on("mousemove", (event) => this.hover(this.dotAt(event.containerPoint)));
    map.on("click", (event) => this.click(event.latlng, this.dotAt(event.containerPoint)));
    // The wheel scrolls the page past the map, until the map has been touched.
    map.scrollWheelZoom.disable();
    map.getContainer().addEventListener("pointerdown", () => map.scrollWheelZoom.enable(), true);
    map.getContainer().addEventListener("mouseleave", () => map.scrollWheelZoom.disable());
    // A map in a hidden tab has no size until the tab is opened.
    new ResizeObserver(() => {
      map.invalidateSize();
      this.frame();
    }).observe(map.getContainer());
  }

  show(encoded) {
    const bytes = Uint8Array.from(atob(encoded), (letter) => letter.charCodeAt(0));
    const before = this.view;
    const view = (this.view = JSON.parse(new TextDecoder().decode(bytes)));
    const refocused = view.focus && String(view.focus) !== String(before?.focus);
    const lost = view.bounds && !(before && this.map.getBounds().intersects(view.bounds));
    const first = view.bounds && !before?.bounds && !this.clicked;
    const moved = String(view.bounds) !== String(before?.bounds);
    if (refocused || first || (lost && moved)) this.wanted = view.focus ?? view.bounds;
    else if (!before) this.wanted = view.tiles?.region;
    this.map.getContainer().classList.toggle("muster-clickable", view.clickable);
    this.map.closePopup();
    this.drawControls();
    this.frame();
    this.backdrop.use(view.tiles, view.words.towns);
    this.drawLines();
    this.place();
  }

  frame() {
    if (!this.wanted || this.map.getSize().x < 120) return;
    const bounds = L.latLngBounds(this.wanted);
    const single = bounds.getSouthWest().equals(bounds.getNorthEast());
    const maxZoom = this.geographic ? 17 : single ? 4 : undefined;
    this.wanted = null;
    // The list cannot be measured, since its styles may still be on their way.
    const listed = document.querySelector(".muster-layers[open]") && this.map.getSize().x > 640;
    const list = listed ? LAYER_LIST_PX : 0;
    const clear = { paddingTopLeft: [56, 36], paddingBottomRight: [36 + list, 64] };
    this.map.fitBounds(bounds, { ...clear, maxZoom, animate: false });
  }

  get shownLayers() {
    return this.view.layers.filter((layer) => !this.hidden.has(layer.key));
  }

  drawLines() {
    this.drawn.clearLayers();
    const add = (shape) => shape.addTo(this.drawn);
    const named = (shape, name) =>
      name ? shape.bindTooltip(element("span", "", name), { sticky: true }) : shape;
    for (const { name, rings } of this.view.closures) {
      const style = { color: ALERT, weight: 2, dashArray: "6 4", fillOpacity: 0.22 };
      add(named(L.polygon(rings, style), name));
    }
    for (const { faint, lines, colour } of this.shownLayers) {
      add(L.polyline(faint, { color: colour, weight: 1, opacity: 0.45, interactive: false }));
      const paths = lines.map((line) => line.path);
      add(L.polyline(paths, { color: "#fff", weight: 6, opacity: 0.8, interactive: false }));
    }
    for (const { lines, colour } of this.shownLayers)
      for (const { path, title } of lines)
        add(named(L.polyline(path, { color: colour, weight: 3 }), title));
  }

  drawControls() {
    this.controls.forEach((control) => control.remove());
    this.controls = [];
    for (const way of ["in", "out"]) {
      const button = this.map.getContainer().querySelector(`.leaflet-control-zoom-${way}`);
      button.title = button.ariaLabel = this.view.words[way];
    }
    const add = (position, box) => {
      L.DomEvent.disableClickPropagation(box).disableScrollPropagation(box);
      this.controls.push(Object.assign(L.control({ position }), { onAdd: () => box }).addTo(this.map));
    };
    if (this.view.layers.length > 1) add("topright", this.layerList());
    if (this.view.legend.length) add("bottomright", this.legend());
  }

  layerList() {
    const { layers, words } = this.view;
    const box = element("details", "muster-panel muster-layers");
    box.open = this.listOpen ?? (layers.length <= MOST_LAYERS_LISTED && window.innerWidth > 640);
    box.append(element("summary", "", words.layers));
    box.firstChild.onclick = () => (this.listOpen = !box.open);
    const list = box.appendChild(element("div", ""));
    list.style.maxHeight = `${this.map.getSize().y * 0.6 || 300}px`;
    const row = (name, members, colour) => {
      const label = list.appendChild(element("label", ""));
      const tick = Object.assign(label.appendChild(element("input", "")), { type: "checkbox" });
      if (colour) label.appendChild(element("i", "")).style.background = colour;
      label.append(element("span", "", name));
      tick.onchange = () => {
        members.forEach(({ key }) => this.hidden[tick.checked ? "delete" : "add"](key));
        updates.forEach((update) => update());
        this.drawLines();
        this.place();
      };
      return () => (tick.checked = members.every(({ key }) => !this.hidden.has(key)));
    };
    const updates = layers.length > 2 ? [row(words.all, layers)] : [];
    updates.push(...layers.map((layer) => row(layer.name, [layer], layer.colour)));
    updates.forEach((update) => update());
    return box;
  }

  legend() {
    const box = element("div", "muster-panel muster-legend");
    for (const [shape, name] of this.view.legend) {
      const colour = shape === "cross" ? ALERT : "#52606D";
      const sign = shape === "closure" ? element("i", "muster-closure") : symbol({ shape, colour });
      box.appendChild(element("span", "")).append(sign, name);
    }
    return box;
  }

  place() {
    if (!this.view) return;
    const markers = this.shownLayers.flatMap(({ markers, colour }) =>
      markers.map((marker) => ({ ...marker, colour })),
    );
    this.laidOut = layOut(this.map, markers);
    const pen = this.freshPen();
    for (const { lines, colour } of this.shownLayers)
      lines.forEach(({ path }) => paintArrows(pen, this.map, path, colour));
    paintDots(pen, this.laidOut);
    this.pins.clearLayers();
    const full = this.laidOut.filter((marker) => marker.full);
    // From afar a marker is a city, and the name of a town near it would be taken for its own.
    const afar = this.geographic && this.map.getZoom() <= LAST_WORLD_ZOOM;
    this.backdrop.townless = afar && full.length > 0 && full.length <= MOST_NAMED_MARKERS;
    if (this.backdrop.townless) chooseNameSides(full);
    full.forEach((marker) => this.pin(marker));
  }

  freshPen() {
    const { x, y } = this.map.getSize();
    const ratio = window.devicePixelRatio;
    Object.assign(this.canvas, { width: x * ratio, height: y * ratio });
    Object.assign(this.canvas.style, { width: `${x}px`, height: `${y}px` });
    L.DomUtil.setPosition(this.canvas, this.map.containerPointToLayerPoint([0, 0]));
    const pen = this.canvas.getContext("2d");
    pen.scale(ratio, ratio);
    return pen;
  }

  pin(marker) {
    const iconSize = [MARKER_PX, MARKER_PX];
    const iconAnchor = marker.anchor.subtract(marker.spot).add([MARKER_PX / 2, MARKER_PX / 2]);
    const icon = L.divIcon({ html: symbol(marker), className: "muster-marker", iconSize, iconAnchor });
    const pin = L.marker(marker.at, { icon, riseOnHover: true, autoPanOnFocus: false }).addTo(this.pins);
    pin.getElement().setAttribute("aria-label", `${marker.label} ${marker.title}`.trim());
    pin.getElement().dataset.point = marker.point;
    if (marker.side)
      pin.getElement().append(element("span", `muster-name muster-${marker.side}`, marker.title));
    pin.on("mouseover", () => this.hover(marker, true));
    pin.on("mouseout", () => this.hover(null, true));
    pin.on("click", () => this.click(marker.at, marker));
  }

  dotAt(pixel) {
    const reach = (marker) => marker.spot.distanceTo(pixel);
    const near = this.laidOut.filter((marker) => !marker.full && reach(marker) < 7);
    return near.sort((a, b) => reach(a) - reach(b))[0];
  }

  hover(marker, onPin = false) {
    if (onPin) this.onPin = Boolean(marker);
    else if (this.onPin) return;
    if (!marker) return this.tip.remove();
    this.tip.options.direction = marker.spot.y < this.map.getSize().y / 2 ? "bottom" : "top";
    this.tip.setLatLng(this.map.containerPointToLatLng(marker.spot));
    this.tip.options.offset = [0, this.tip.options.direction === "top" ? -10 : 10];
    this.tip.setContent(description(marker)).addTo(this.map);
  }

  /* streamlit-folium hands the last drawing to Python, so a click travels as a drawn point. */
  click(at, marker) {
    if (!this.view.clickable) {
      if (!marker) return;
      this.tip.remove();
      return this.map.openPopup(description(marker), this.map.containerPointToLatLng(marker.spot));
    }
    this.clicked = true;
    const layer = L.marker(marker?.at ?? this.map.wrapLatLng(at));
    layer.feature = { type: "Feature", properties: { point: marker?.point ?? "", serial: Date.now() } };
    this.map.fire("draw:created", { layer, layerType: "marker" });
  }
}
