/* Markers, dots and arrows. They are laid out afresh for each view, so that none hides another. */
"use strict";

const INK = "#1F2933";
const MARKER_PX = 24;
const MOST_FULL_MARKERS = 700; // Beyond this many in view, all are dots until one zooms in.
const ARROW_GAP_PX = 110;
const GOLDEN_ANGLE = 2.39996;
const OUTLINES = {
  circle: "M12 1.5a10.5 10.5 0 1 0 .01 0z",
  square: "M4.5 2h15q2.5 0 2.5 2.5v15q0 2.5-2.5 2.5h-15q-2.5 0-2.5-2.5v-15q0-2.5 2.5-2.5z",
  house: "M12 0l11.5 8.5v14.5h-23v-14.5z",
  dot: "M12 7.5a4.5 4.5 0 1 0 .01 0z",
  cross: "M6 2l6 6 6-6 4 4-6 6 6 6-4 4-6-6-6 6-4-4 6-6-6-6z",
};

/* Users' text enters the page only here, as text. */
function element(tag, className, text = "") {
  const made = L.DomUtil.create(tag, className);
  made.textContent = text;
  return made;
}

function symbol({ shape, colour, hollow, label = "" }) {
  const made = element("span", `muster-symbol muster-${shape}`);
  made.classList.toggle("muster-plain", !label && shape !== "house");
  made.innerHTML = `<svg viewBox="0 0 24 24"><path d="${OUTLINES[shape]}"/></svg>`;
  const outline = made.querySelector("path");
  outline.setAttribute("fill", hollow ? "#fff" : colour);
  outline.setAttribute("stroke", hollow ? colour : "#fff");
  const text = made.appendChild(element("b", "", shape === "cross" ? "" : label));
  text.style.color = hollow ? INK : "#fff";
  text.style.fontSize = `${[12, 12, 11.5, 9.5][label.length] ?? 8}px`;
  return made;
}

function description(marker) {
  const card = element("div", "muster-card");
  card.append(element("strong", "", marker.title));
  marker.lines.forEach((line) => card.append(element("div", "", line)));
  return card;
}

/* A base or a site that six vans share is one marker, not six. */
function merged(markers) {
  const kept = new Map();
  markers.forEach((marker, index) => {
    const mark = marker.shape === "house" ? "" : marker.label;
    const key = marker.point ? JSON.stringify([marker.point, marker.at, mark]) : index;
    const first = kept.get(key);
    const lines = first && [...first.lines, ...marker.lines.filter((l) => !first.lines.includes(l))];
    const label = first?.label === marker.label ? marker.label : "";
    kept.set(key, first ? { ...first, colour: INK, label, lines } : marker);
  });
  return [...kept.values()];
}

/* Hands out free spots of one size, each as near as can be to the one asked for. */
class Spots {
  constructor(size) {
    this.size = size;
    this.cells = new Map();
  }

  isFree(spot) {
    const [column, row] = this.cellOf(spot);
    for (let x = column - 1; x <= column + 1; x++)
      for (let y = row - 1; y <= row + 1; y++)
        if (this.cells.get(x * 1e5 + y)?.some((taken) => taken.distanceTo(spot) < this.size))
          return false;
    return true;
  }

  cellOf(spot) {
    return [Math.floor(spot.x / this.size), Math.floor(spot.y / this.size)];
  }

  take(wanted, tries) {
    for (let turn = 0; turn < tries; turn++) {
      const spot = spiral(wanted, turn, this.size * 0.4);
      if (!this.isFree(spot)) continue;
      const [column, row] = this.cellOf(spot);
      const key = column * 1e5 + row;
      this.cells.set(key, [...(this.cells.get(key) ?? []), spot]);
      return spot;
    }
    return null;
  }
}

function spiral(centre, turn, step) {
  const reach = step * Math.sqrt(turn);
  return centre.add([reach * Math.cos(turn * GOLDEN_ANGLE), reach * Math.sin(turn * GOLDEN_ANGLE)]);
}

/* Gives each marker in view its `anchor` and its `spot`, in pixels, and says whether it is `full`. */
function layOut(map, markers) {
  const view = L.bounds([0, 0], map.getSize()).pad(0.1);
  const seen = merged(markers)
    .map((marker) => ({ ...marker, anchor: map.latLngToContainerPoint(marker.at) }))
    .filter((marker) => view.contains(marker.anchor))
    .sort((a, b) => (b.shape === "house") - (a.shape === "house"));
  const large = seen.filter((marker) => marker.shape !== "dot");
  const crowded = large.length > MOST_FULL_MARKERS;
  const spots = new Spots(MARKER_PX - 1);
  const tries = map.getZoom() >= map.getMaxZoom() ? 2000 : large.length > 150 ? 12 : 150;
  for (const marker of large) {
    marker.spot = crowded && marker.shape !== "house" ? null : spots.take(marker.anchor, tries);
    marker.full = Boolean(marker.spot);
  }
  const twins = new Map();
  for (const marker of [...large.filter((m) => m.full), ...seen.filter((m) => !m.full)]) {
    const earlier = twins.get(String(marker.at)) ?? 0;
    twins.set(String(marker.at), earlier + (marker.full ? 8 : 1));
    marker.spot ??= spiral(marker.anchor, earlier, 6);
  }
  return seen;
}

/* Gives each marker the `side` on which there is room for its title, if any. */
function chooseNameSides(markers) {
  const boxAt = (centre, width, height) =>
    L.bounds(centre.subtract([width / 2, height / 2]), centre.add([width / 2, height / 2]));
  const taken = markers.map(({ spot }) => boxAt(spot, MARKER_PX - 4, MARKER_PX - 4));
  for (const marker of markers) {
    const width = 7 * marker.title.length;
    const aside = (width + MARKER_PX) / 2 + 2;
    const shifts = { left: [-aside, 0], right: [aside, 0], below: [0, 20], above: [0, -20] };
    const box = (side) => boxAt(marker.spot.add(shifts[side]), width, 14);
    marker.side = Object.keys(shifts).find((side) => !taken.some((t) => t.intersects(box(side))));
    if (marker.side) taken.push(box(marker.side));
  }
}

function paintDots(pen, laidOut) {
  const radius = laidOut.length > 1500 ? 2.5 : 4;
  for (const { anchor, spot, colour, full, hollow } of laidOut) {
    if (full && anchor.equals(spot)) continue;
    if (full) {
      pen.beginPath();
      pen.moveTo(anchor.x, anchor.y);
      pen.lineTo(spot.x, spot.y);
      Object.assign(pen, { strokeStyle: INK, lineWidth: 1 }).stroke();
    }
    const centre = full ? anchor : spot;
    pen.beginPath();
    pen.arc(centre.x, centre.y, full ? 2.5 : radius, 0, 2 * Math.PI);
    Object.assign(pen, { fillStyle: hollow ? "#fff" : colour }).fill();
    Object.assign(pen, { strokeStyle: hollow ? colour : "#fff", lineWidth: radius / 3.5 }).stroke();
  }
}

/* Arrowheads at even gaps along one leg; a short leg gets one in its middle. */
function paintArrows(pen, map, path, colour) {
  const view = L.bounds([0, 0], map.getSize());
  const points = path.map((at) => map.latLngToContainerPoint(at));
  const lengths = points.slice(1).map((point, index) => point.distanceTo(points[index]));
  const total = lengths.reduce((sum, length) => sum + length, 0);
  if (total < 1.7 * MARKER_PX) return;
  const gap = total / Math.max(1, Math.round(total / ARROW_GAP_PX));
  let next = gap / 2;
  lengths.forEach((length, index) => {
    const step = points[index + 1].subtract(points[index]);
    for (; next < length; next += gap) {
      const tip = points[index].add(step.multiplyBy(next / length));
      if (view.contains(tip)) paintArrow(pen, tip, Math.atan2(step.y, step.x), colour);
    }
    next -= length;
  });
}

function paintArrow(pen, centre, angle, colour) {
  pen.save();
  pen.translate(centre.x, centre.y);
  pen.rotate(angle);
  const head = new Path2D("M7 0L-5 5.5L-2.5 0L-5-5.5z");
  Object.assign(pen, { strokeStyle: "#fff", lineWidth: 2, fillStyle: colour }).stroke(head);
  pen.fill(head);
  pen.restore();
}
