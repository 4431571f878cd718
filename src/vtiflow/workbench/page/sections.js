// Any section with its overlays, the image gather at the place that was clicked, and the editing of horizons.
import { ascending, byId, call, COLOURS, goTo, guarded, hint, latest, look, offer, read, rounded, say, shared, VERTICAL } from "./common.js";
import * as edits from "./edits.js";
import { curve, label, NEAR_PIXELS, offsetAxis, Panel } from "./panel.js";

const MOST_POINTS = 600; // of a horizon, in view
let shown = null; // the server's answer for the section
let gatherDomain = "depth";
let level = null; // of the last click
let pointer = null;
let [lines, names] = [[], []]; // the horizons, as they are drawn
let stroke = [];
let unborn = null; // the name of a new horizon that has no pick yet

const isGathers = (name) => name.includes("gathers");
const edited = () => byId("horizon").value;
const horizons = () => edits.entries("horizons").map(([[name], rows]) => [name, rows]);
const asked = () => ({ name: byId("section-name").value, before: byId("before").checked });
const inDomain = async (points, from, to) => {
  const levels = from === to ? points.map(([, y]) => y) : await look("convert", { points, to });
  return points.map(([cdp], index) => [cdp, levels[index]]);
};

// Put [CDP, level] points in place of the edited horizon's picks between two CDPs. The table is in time.
const redraw = guarded("fault", async (name, points, first, last) => {
  const times = (await inDomain(points, shown.domain, "time")).map(([cdp, time]) => [cdp, rounded(1000 * Math.max(time, 0), 2)]);
  const others = edits.rows("horizons", [name]).filter(([cdp]) => cdp < first || cdp > last);
  edits.change([["horizons", [name], ascending([...others, ...times])]]);
});

function pressed(point, event) {
  if (!edited()) return null;
  const { cdps: [first, last], cdp_step: step } = shared.overview;
  const onLine = ({ x, y }) => [Math.round(first + step * Math.round((Math.min(Math.max(x, first), last) - first) / step)), y];
  const erases = event.button === 2 || event.altKey;
  stroke = [onLine(point)];
  return {
    dragged(to) {
      stroke.push(onLine(to));
      drawOverlay();
    },
    released(_, hasMoved) {
      const points = ascending([...new Map(stroke)]);
      const reach = hasMoved ? 0 : NEAR_PIXELS / section.apart({ x: 0, y: 0 }, { x: 1, y: 0 });
      stroke = [];
      redraw(edited(), erases ? [] : points, points[0][0] - reach, points.at(-1)[0] + reach);
    },
  };
}

const readOut = latest(async () => {
  const at = await call("readout", { ...pointer, ...asked() });
  const error = Number.isFinite(at.depth_error) ? ` ± ${at.depth_error.toFixed(at.depth_error < 10 ? 1 : 0)}` : "";
  read([
    ["CDP", at.cdp, 0], ["Distance", at.distance, 0, " m"], ["E", at.easting, 0], ["N", at.northing, 0],
    ["Time", at.time, 3, " s"], ["Depth", at.depth, at.depth < 100 ? 1 : 0, `${error} m`], ["Vnmo", at.vnmo, 0, " m/s"],
    ["Vp0", at.vp0, 0, " m/s"], ["ε", at.epsilon, 3], ["δ", at.delta, 3], ["Confidence", at.confidence, 2], ["Sample", at.value, null],
  ]);
}, () => read([]));

function pointAt(cdp, y, domain) {
  pointer = { cdp, level: y, domain };
  readOut();
}

const section = new Panel("section", {
  pressed,
  moved: () => draw(),
  hovered: ({ x, y }) => pointAt(x, y, shown.domain),
  clicked({ x, y }) {
    level = { y, domain: shown.domain };
    goTo(x);
  },
});
const gather = new Panel("image-gather", {
  hovered: ({ y }) => pointAt(shared.cdp, y, gatherDomain),
  moved: guarded("fault", async () => {
    const ends = await inDomain(gather.view.y.map((y) => [shared.cdp, y]), gatherDomain, shown.domain);
    section.view.y = ends.map(([, y]) => y);
    draw();
  }),
});

const across = (panel, y) => curve(panel.plot.layout.xaxis.range.map((x) => [x, y]), COLOURS[1], { line: { color: "#ff6a00", width: 1 } });

function drawOverlay() {
  const wells = byId("show-wells").checked ? shown.wells : [];
  const holes = wells.map((well) => well.cdp.map((cdp, index) => [cdp, well.levels[index]]));
  const tops = wells.flatMap((well) => well.tops.map(([, cdp, y]) => [cdp, y]));
  const marker = [curve(shown.y.map((y) => [shared.cdp, y]), "#ff6a00", { line: { color: "#ff6a00", width: 1 } })];
  section.overlay([
    ...lines,
    ...holes.flatMap((hole) => [curve(hole, "white", { line: { color: "white", width: 4 } }), curve(hole, "black")]),
    curve(tops, "white", { mode: "markers", marker: { symbol: "diamond", color: "white", size: 8, line: { color: "black", width: 1 } } }),
    ...marker,
    curve(stroke, "yellow", { line: { color: "yellow", width: 3 } }),
  ], [...names, ...wells.map((well, index) => ({ ...label(holes[index][0][0], shown.y[0], well.name), yanchor: "top" }))]);
}

async function placeHorizons() {
  const all = horizons();
  const [left, right] = shown.x;
  const placed = await Promise.all(all.map(async ([name, rows], index) => {
    const near = rows.filter((_, at) => (rows[at + 1] ?? rows[at])[0] >= left && (rows[at - 1] ?? rows[at])[0] <= right);
    const few = near.filter((_, at) => at % Math.ceil(near.length / MOST_POINTS) === 0 || at === near.length - 1);
    const wanted = name === edited() || byId("show-horizons").checked;
    return [name, wanted ? await inDomain(few.map(([cdp, time]) => [cdp, time / 1000]), "time", shown.domain) : [], COLOURS[index % COLOURS.length]];
  }));
  const seen = placed.filter(([, points]) => points.length);
  lines = seen.map(([name, points, colour]) => curve(points, colour, name === edited() ? { mode: "lines+markers", marker: { color: colour, size: 5 } } : {}));
  const starts = seen.map(([name, points]) => [name, points.find(([cdp]) => cdp >= left)]);
  names = starts.filter(([, start]) => start).map(([name, [x, y]]) => label(x, y, name));
}

function offerHorizons() {
  const known = new Set([...horizons().map(([name]) => name), ...(unborn ? [unborn] : [])]);
  offer(byId("horizon"), [["", "no horizon"], ...[...known].map((name) => [name, name])]);
  for (const id of ["horizon-rename", "horizon-remove"]) byId(id).hidden = !edited();
  section.box.classList.toggle("editing", Boolean(edited()));
  hint(edited() && "Drag along the reflection, or click. Right-drag erases.");
}

const drawGather = latest(async () => {
  const name = byId("gather-name").value;
  if (!name) return gather.blank("The run has no image gathers.");
  const window = { ...gather.window(), y: shown.y };
  const found = await look("image_gather", { ...asked(), name, cdp: shared.cdp, window, display: shared.display, domain: shown.domain });
  gatherDomain = found.domain;
  const axis = offsetAxis(found.offsets, found.x, name.startsWith("angle") ? "Angle (°)" : undefined);
  gather.show(found, `Gather at CDP ${Math.round(found.cdp)}`, axis, VERTICAL[found.domain]);
  const marked = level ? await inDomain([[shared.cdp, level.y]], level.domain, found.domain) : [];
  gather.overlay(marked.map(([, y]) => across(gather, y)));
}, (error) => gather.blank(error.message));

const draw = latest(async () => {
  const { images, has_before: hasBefore } = shared.overview;
  offer(byId("section-name"), images.filter((name) => !isGathers(name)).map((name) => [name, name]), "psdm_vti", "pstm", "stack_nmo");
  offer(byId("gather-name"), images.filter(isGathers).map((name) => [name, name]), "gathers_vti");
  byId("before").disabled = !hasBefore;
  const given = { ...asked(), window: section.window(), display: shared.display, domain: shown?.domain ?? "time", field: byId("field").value };
  const found = await look("section", given);
  // A window in time has been carried to depth, or back.
  if (found.domain !== given.domain && section.view.y) section.view.y = found.y;
  shown = found;
  section.show(found, found.before ? `BEFORE: ${found.title}` : found.title, { title: { text: "CDP" } }, VERTICAL[found.domain]);
  drawGather();
  await edits.load("horizons").then(offerHorizons).then(placeHorizons).catch((error) => {
    [lines, names] = [[], []];
    say("horizons", error.message, true);
  });
  drawOverlay();
}, (error) => section.blank(error.message));

// The name that was typed, if no horizon has it yet.
function newName() {
  const name = byId("horizon-name").value.trim().replace(/\s+/g, " ");
  const taken = horizons().some(([other]) => other.toLowerCase() === name.toLowerCase());
  say("horizons", !name ? "Type the horizon's name first." : taken ? `There is a horizon called ${name} already.` : "", true);
  if (!name || taken) return null;
  [unborn, byId("horizon-name").value] = [name, ""];
  return name;
}

function choose(name) {
  offerHorizons();
  byId("horizon").value = name;
  draw();
}

for (const id of ["section-name", "gather-name", "before", "field", "show-horizons", "show-wells", "horizon"]) byId(id).onchange = draw;
byId("horizon-new").onclick = () => newName() && choose(unborn);
byId("horizon-rename").onclick = () => {
  const [old, name] = [edited(), newName()];
  if (!name) return;
  edits.change([["horizons", [name], edits.rows("horizons", [old])], ["horizons", [old], []]]);
  choose(name);
};
byId("horizon-remove").onclick = () => {
  unborn = null;
  edits.change([["horizons", [edited()], []]]);
};

export default {
  panels: [section, gather],
  draw,
  step: (direction) => goTo(shared.cdp + 5 * direction * shared.overview.cdp_step),
  flick: () => byId("before").click(),
  display: { gain: "smooth" },
  lacks: ({ images }) => (images.some((name) => !isGathers(name)) ? "" : "The run has made no section yet."),
  automatic: { button: "horizons-automatic", table: () => "horizons" },
};
