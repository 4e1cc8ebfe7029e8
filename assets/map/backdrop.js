/* What lies under the routes: tiles where there are any, and else countries, a grid and towns. */
"use strict";

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= least);
}

class Backdrop {
  constructor(map, geographic) {
    Object.assign(this, { map, geographic, tiles: null, tilesWork: false, asked: 0 });
    map.createPane("bearings").style.zIndex = 150; // Under the tiles, which cover it as they load.
    this.renderer = L.canvas({ pane: "bearings" });
    this.bearings = L.layerGroup().addTo(map);
    this.countries = L.layerGroup();
    map.on("moveend", () => this.refresh());
  }

  use(source) {
    if (this.source === JSON.stringify(source)) return;
    this.source = JSON.stringify(source);
    this.tiles?.remove();
    this.tiles = source && L.tileLayer(source.url, source.options).addTo(this.map);
    this.tilesWork = Boolean(source);
    this.covered = source?.options.bounds;
    this.tiles?.on("tileerror", () => {
      this.tilesWork = false;
    });
    this.tiles?.on("load", () => this.refresh());
    this.refresh();
  }

  /* Slow tiles leave no blank either, since bearings are drawn until tiles cover the view. */
  refresh() {
    const view = this.map.getBounds();
    const inside = !this.covered || L.latLngBounds(this.covered).contains(view);
    const tiled = this.tilesWork && inside && !this.tiles.isLoading();
    const turn = ++this.asked;
    this.bearings.clearLayers();
    if (tiled) return;
    if (!this.geographic) return this.drawGrid(view);
    this.drawCountries();
    const box = new URLSearchParams({ box: view.toBBoxString() });
    fetch(`/muster/towns.json?${box}`)
      .then((answer) => answer.json())
      .then((towns) => turn === this.asked && this.drawTowns(towns))
      .catch(() => {}); // The routes and the scale remain.
  }

  /* The outlines are coarse, so they would put a harbour in the sea when seen from near. */
  drawCountries() {
    const far = this.map.getZoom() <= 6;
    this.map.getContainer().classList.toggle("muster-world", far);
    if (!far) return this.countries.remove();
    this.countries.addTo(this.map);
    const style = { color: "#C3C8CE", weight: 0.8, fillColor: "#F6F5F1", fillOpacity: 1 };
    const options = { ...style, renderer: this.renderer, interactive: false };
    this.world ??= fetch("/muster/countries.json")
      .then((answer) => answer.json())
      .then((rings) => {
        // Flights over the Pacific run on past the date line.
        for (const turn of [-360, 0, 360]) {
          const turned = rings.map((ring) => [ring.map(([north, east]) => [north, east + turn])]);
          L.polygon(turned, { ...options, fillRule: "nonzero" }).addTo(this.countries);
        }
      });
  }

  drawTowns(towns) {
    const taken = [];
    const middle = this.map.getCenter().lng;
    for (const [name, north, east] of towns) {
      const at = [north, east + 360 * Math.round((middle - east) / 360)];
      const spot = this.map.latLngToContainerPoint(at);
      const box = L.bounds(spot.subtract([14, 16]), spot.add([24 + 7 * name.length, 16]));
      if (taken.some((other) => other.intersects(box))) continue;
      taken.push(box);
      this.label(at, name, "muster-town");
    }
  }

  drawGrid(view) {
    const [west, south, east, north] = view.toBBoxString().split(",").map(Number);
    if (east <= west) return;
    const step = roundStep((east - west) / 10);
    const style = { color: "#DDE1E6", weight: 1, renderer: this.renderer, interactive: false };
    const rule = (from, to, value) => {
      L.polyline([from, to], style).addTo(this.bearings);
      this.label(from, String(Number(value.toPrecision(10))), "muster-tick");
    };
    for (let n = Math.ceil(west / step); n * step < east; n++)
      rule([north, n * step], [south, n * step], n * step);
    for (let n = Math.ceil(south / step); n * step < north; n++)
      rule([n * step, west], [n * step, east], n * step);
  }

  label(at, text, className) {
    const icon = L.divIcon({ html: element("span", "", text), className, iconSize: [0, 0] });
    L.marker(at, { icon, pane: "bearings", interactive: false, keyboard: false }).addTo(this.bearings);
  }
}
