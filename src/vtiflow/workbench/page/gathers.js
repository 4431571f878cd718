// The map, and any gather after any step, with the editing of first breaks, mutes and traces.
import { ascending, byId, COLOURS, emit, goTo, interpolate, latest, look, nearest, offer, read, rounded, shared, VERTICAL } from "./common.js";
import * as edits from "./edits.js";
import { drawMap, mapPanels } from "./map.js";
import { curve, NEAR_PIXELS, offsetAxis, Panel } from "./panel.js";

const MUTES = { top: "#00c2a0", inside: "#c850c0" };
const HINTS = {
  first_breaks: "Click, or drag along the arrivals. Right-drag erases.",
  top: "Click to add a point, drag to move one, right-click to remove one.",
  kill: "Click a trace, or drag across several. Doing it again keeps them.",
};
let shown = null; // the server's answer for the gather
let geometry = null;
let record = null; // the shot that was chosen, since several may share a CDP
let draft = []; // the changes of a drag that is not over

const kind = () => byId("gather-kind").value;
const tool = () => byId("gather-tool").value;
const tableOf = (name) => (name in MUTES ? "mutes" : name === "first_breaks" || !name ? name : "trace_edits");
const traces = () => shown.offsets.map((_, index) => index);
const traceAt = (x) => Math.min(Math.max(Math.round(x), 0), shown.offsets.length - 1);
const keyOf = (index) => [shown.record[index], shown.channel[index]];
const rows = (table, key) => draft.findLast((each) => each[0] === table && String(each[1]) === String(key))?.[2] ?? edits.rows(table, key);
const actionOf = (index) => rows("trace_edits", keyOf(index))[0]?.[0];

// A drag whose `changes(point)` are drawn as it goes, and become one edit at its end.
const dragging = (changes) => ({
  dragged(point) {
    draft = changes(point);
    drawOverlay();
  },
  released(point) {
    draft = [];
    edits.change(changes(point));
  },
});

function pickFirstBreaks(start, erases) {
  const times = new Map();
  let last = start;
  return dragging((point) => {
    const path = ascending([[traceAt(last.x), last.y], [traceAt(point.x), point.y]]);
    for (let index = path[0][0]; index <= path[1][0]; index++) times.set(index, Math.max(interpolate(index, path), 0));
    last = point;
    return [...times].map(([index, time]) => ["first_breaks", keyOf(index), erases ? [] : [[rounded(1000 * time, 3)]]]);
  });
}

function markTraces(start, action) {
  const now = actionOf(traceAt(start.x)) === action ? "keep" : action;
  return dragging(({ x }) => {
    const [first, last] = [traceAt(Math.min(start.x, x)), traceAt(Math.max(start.x, x))];
    return traces().slice(first, last + 1).map((index) => ["trace_edits", keyOf(index), [[now, "chosen in the workbench"]]]);
  });
}

// A mute is a function of absolute offset, as [metres, milliseconds] rows, at each of some CDPs.
function mutesOf(name) {
  const cdps = new Set([...edits.entries("mutes").filter(([[own]]) => own === name).map(([[, cdp]]) => cdp), shared.cdp]);
  return ascending([...cdps].map((cdp) => [cdp, rows("mutes", [name, cdp])]).filter(([, own]) => own.length));
}

function muteTime(name, functions, index) {
  const offset = Math.abs(shown.offsets[index]);
  const time = interpolate(shown.cdp[index], functions.map(([cdp, own]) => [cdp, interpolate(offset, own)]));
  return name === "inside" && functions.every(([, own]) => offset > own.at(-1)[0]) ? null : time / 1000;
}

// The points that can be dragged: this CDP's, or else those of the nearest function.
const muteRows = (name) => nearest(mutesOf(name), ([cdp]) => Math.abs(cdp - shared.cdp))?.[1] ?? [];
const placeOf = ([offset, time]) => ({ x: nearest(traces(), (index) => Math.abs(Math.abs(shown.offsets[index]) - offset)), y: time / 1000 });

function drawMute(start, name, erases) {
  const own = muteRows(name);
  const near = nearest(own, (row) => after.apart(placeOf(row), start));
  const others = own.filter((row) => row !== near || after.apart(placeOf(row), start) > NEAR_PIXELS);
  return dragging(({ x, y }) => {
    const row = [Math.abs(shown.offsets[traceAt(x)]), rounded(1000 * Math.max(y, 0), 2)];
    return [["mutes", [name, shared.cdp], erases ? others : ascending([...others.filter(([offset]) => offset !== row[0]), row])]];
  });
}

function pressed(point, event) {
  const erases = event.button === 2 || event.altKey;
  if (tool() in MUTES) return drawMute(point, tool(), erases);
  if (tool() === "first_breaks") return pickFirstBreaks(point, erases);
  return tool() ? markTraces(point, tool()) : null;
}

function hovered({ x, y }) {
  const index = traceAt(x);
  const [action, reason] = rows("trace_edits", keyOf(index))[0] ?? [];
  read([
    ["Record", shown.record[index], 0], ["Channel", shown.channel[index], 0], ["CDP", shown.cdp[index], 0],
    ["Offset", shown.offsets[index], 1, " m"], ["Time", y, 3, " s"], ["First break", rows("first_breaks", keyOf(index))[0]?.[0], 1, " ms"],
  ]);
  if (action) byId("readout").append(`   ${action}: ${reason ?? "no reason given"}`);
}

function linked(id, hooks) {
  const panel = new Panel(id, {
    hovered,
    moved() {
      after.view = difference.view = panel.view;
      draw();
    },
    ...hooks,
  });
  return panel;
}
const after = linked("record", { pressed });
const difference = linked("difference");
const spectrum = new Panel("spectrum", { hovered: ({ x, y }) => read([["Frequency", x, 1, " Hz"], ["Amplitude", y, 1, " dB"]]) });

function drawOverlay() {
  const bars = (action) => traces().filter((index) => actionOf(index) === action).flatMap((index) => [...shown.after.y.map((y) => [index, y]), [null, null]]);
  const drawn = [["kill", "#ff000080"], ["reverse", "#0072b280"]].map(([action, color]) => curve(bars(action), color, { line: { color, width: 3 } }));
  if (byId("show-picks").checked || tool()) {
    const breaks = traces().map((index) => [index, rows("first_breaks", keyOf(index))[0]?.[0] / 1000]).filter(([, time]) => time >= 0);
    drawn.push(curve(breaks, "#ff6a00", { mode: "markers", marker: { color: "#ff6a00", size: 5 } }));
    for (const [name, colour] of Object.entries(MUTES)) {
      const functions = mutesOf(name);
      if (functions.length) drawn.push(curve(traces().map((index) => [index, muteTime(name, functions, index)]), colour));
      if (name === tool()) drawn.push(curve(muteRows(name).map(placeOf).map(({ x, y }) => [x, y]), colour, { mode: "markers" }));
    }
  }
  after.overlay(drawn);
}

function drawSpectra() {
  const curves = Object.entries(shown.spectra).map(([name, points], index) => curve(points, COLOURS[index], { name, line: { color: COLOURS[index], width: 1 } }));
  const xaxis = { title: { text: "Frequency (Hz)" }, range: spectrum.view.x ?? [0, shown.spectra.After.at(-1)[0]] };
  const yaxis = { title: { text: "Amplitude (dB)" }, range: spectrum.view.y ?? [-60, 3] };
  spectrum.entitle("Spectrum of the window");
  spectrum.overlay(curves, [], { xaxis, yaxis, showlegend: true, legend: { x: 1, xanchor: "right", y: 1, bgcolor: "#ffffffc0" } });
}

const shots = () => geometry.shots.record.map((number, index) => [number, geometry.shots.cdp[index]]);
const onLine = (cdp) => Math.min(Math.max(cdp, shared.overview.cdps[0]), shared.overview.cdps[1]);

function toRecord(wanted) {
  const [number, cdp] = nearest(shots(), ([each]) => Math.abs(each - wanted));
  goTo(cdp);
  record = { number, cdp: shared.cdp };
}

const draw = latest(async () => {
  const { steps } = shared.overview;
  offer(byId("step"), steps);
  geometry = await look("geometry", {});
  if (record?.cdp !== shared.cdp) record = { number: nearest(shots(), ([, cdp]) => Math.abs(onLine(cdp) - shared.cdp))[0], cdp: shared.cdp };
  const number = (byId("gather-number").value = kind() === "cdp" ? shared.cdp : record.number);
  drawMap(geometry, kind() === "cdp" ? shared.cdp : shots().find(([each]) => each === number)[1]);
  byId("gather-hint").textContent = HINTS[{ inside: "top", reverse: "kill" }[tool()] ?? tool()] ?? "";
  byId("mute-everywhere").hidden = !(tool() in MUTES);
  byId("gather-tool").querySelector("[value=first_breaks]").disabled = !shared.overview.is_land;
  after.box.classList.toggle("editing", Boolean(tool()));
  difference.window();
  const found = await look("gather", { kind: kind(), number, step: byId("step").value, window: after.window(), display: shared.display });
  const records = [...new Set(found.record)];
  await Promise.all([edits.load("first_breaks", records), edits.load("trace_edits", records), edits.load("mutes")]);
  shown = found;
  const axis = offsetAxis(shown.offsets, shown.after.x);
  after.show(shown.after, `${kind() === "cdp" ? "CDP" : "Record"} ${number}`, axis, VERTICAL.time);
  if (shown.difference) difference.show(shown.difference, "Before the step, less after it", axis, VERTICAL.time);
  else difference.blank("Choose a step under After, to see the difference that it made.");
  drawOverlay();
  drawSpectra();
}, (error) => [after, difference, spectrum].forEach((panel) => panel.blank(error.message)));

function step(direction) {
  if (kind() === "cdp") return goTo(shared.cdp + direction * shared.overview.cdp_step);
  const numbers = geometry.shots.record;
  toRecord(numbers[numbers.indexOf(record.number) + direction] ?? record.number);
}

for (const id of ["gather-kind", "step", "show-picks"]) byId(id).onchange = draw;
byId("gather-kind").addEventListener("change", () => (after.view.x = difference.view.x = null));
byId("gather-tool").onchange = () => emit("edit");
byId("gather-number").onchange = ({ target }) => (kind() === "cdp" ? goTo : toRecord)(Number(target.value));
byId("gather-back").onclick = () => step(-1);
byId("gather-on").onclick = () => step(1);
byId("mute-everywhere").onclick = () => {
  const others = mutesOf(tool()).filter(([cdp]) => cdp !== shared.cdp).map(([cdp]) => ["mutes", [tool(), cdp], []]);
  edits.change([["mutes", [tool(), shared.cdp], muteRows(tool())], ...others]);
};

export default {
  panels: [after, difference, spectrum, ...mapPanels],
  draw,
  step,
  display: { gain: "agc" },
  lacks: ({ steps }) => (steps.length ? "" : "The traces are in the run's work folder, which is not here."),
  automatic: { button: "gather-automatic", table: () => tableOf(tool()) },
};
