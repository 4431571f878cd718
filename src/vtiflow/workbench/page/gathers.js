// The map, and any gather after any step, with the editing of first breaks, mutes and traces.
import { ascending, byId, COLOURS, emit, goTo, hint, interpolate, latest, look, nearest, offer, read, rounded, shared, VERTICAL } from "./common.js";
import * as edits from "./edits.js";
import { drawMap, mapPanels } from "./map.js";
import { curve, NEAR_PIXELS, offsetAxis, Panel } from "./panel.js";

const MUTES = { top: "#00c2a0", inside: "#c850c0" };
const HINTS = {
  first_breaks: "Click, or drag along the arrivals. Right-drag erases.",
  top: "What is earlier is muted. Drag a line, or one of its points. Right-drag erases.",
  inside: "What is later is muted, out to the last point. Drag a line, or a point. Right-drag erases.",
  kill: "Click a trace, or drag across several, to kill them. Do it again to keep them.",
  reverse: "Click a trace, or drag across several, to reverse them. Do it again to turn them back.",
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
// The user's [action, reason] for a trace, or else the last run's.
const editOf = (index) => rows("trace_edits", keyOf(index))[0] ?? shown.edits[index] ?? [];
const actionOf = (index) => editOf(index)[0];

// Tables have milliseconds as recorded, and the panel has seconds after any statics.
const recorded = (index, seconds) => rounded(1000 * Math.max(seconds - shown.statics[index], 0), 3);
const onPanel = (index, milliseconds) => milliseconds / 1000 + shown.statics[index];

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

// Each trace takes the time at which the pointer came nearest to it.
function pickFirstBreaks(start, erases) {
  const [times, misses] = [new Map(), new Map()];
  let last = start;
  return dragging((point) => {
    const path = ascending([[last.x, last.y], [point.x, point.y]]);
    for (let index = traceAt(path[0][0]); index <= traceAt(path[1][0]); index++) {
      const miss = Math.max(path[0][0] - index, index - path[1][0], 0);
      if (miss > misses.get(index)) continue;
      misses.set(index, miss);
      times.set(index, recorded(index, interpolate(index, path)));
    }
    last = point;
    return [...times].map(([index, time]) => ["first_breaks", keyOf(index), erases ? [] : [[time]]]);
  });
}

function markTraces(start, action) {
  const now = actionOf(traceAt(start.x)) === action ? "keep" : action;
  return dragging(({ x }) => {
    const [first, last] = [traceAt(Math.min(start.x, x)), traceAt(Math.max(start.x, x))];
    return traces().slice(first, last + 1).map((index) => ["trace_edits", keyOf(index), [[now, "chosen in the workbench"]]]);
  });
}

// A mute is [CDP, curve] pairs, and a curve is [offset, milliseconds] rows. It is the user's, or else the last run's.
function ownMute(name) {
  const cdps = new Set([...edits.entries("mutes"), ...draft.map(([, key]) => [key])].filter(([[own]]) => own === name).map(([[, cdp]]) => cdp));
  return ascending([...cdps].map((cdp) => [cdp, rows("mutes", [name, cdp])]).filter(([, own]) => own.length));
}
const lastMute = (name) => [...Map.groupBy(geometry.mutes[name], ([cdp]) => cdp)].map(([cdp, own]) => [cdp, own.map((row) => row.slice(1))]);
// Beside a table of mutes, a run still finds a top mute but no inside one.
const hasOwnMutes = () => Object.keys(MUTES).some((name) => ownMute(name).length);
const muteOf = (name) => ((name === "top" ? ownMute(name).length : hasOwnMutes()) ? ownMute(name) : lastMute(name));

// As in a run, a mute with no negative offset is the same on both sides of the shot.
const isSigned = (mute) => mute.some(([, own]) => own[0][0] < 0);
const offsetIn = (mute, index) => (isSigned(mute) ? shown.offsets[index] : Math.abs(shown.offsets[index]));

function muteTime(name, mute, index) {
  const offset = offsetIn(mute, index);
  const ends = (own) => name === "inside" && (offset > own.at(-1)[0] || (isSigned(mute) && offset < own[0][0]));
  if (mute.every(([, own]) => ends(own))) return null;
  return onPanel(index, interpolate(shown.cdp[index], mute.map(([cdp, own]) => [cdp, ends(own) ? 1000 * shown.end : interpolate(offset, own)])));
}

// The curve that is edited: this CDP's, or else the nearest. A point shows on the nearest trace of each side.
const nearestCurve = (mute) => nearest(mute, ([cdp]) => Math.abs(cdp - shared.cdp))?.[1] ?? [];
function handles(mute) {
  const sides = Map.groupBy(traces(), (index) => kind() === "record" && !isSigned(mute) && shown.offsets[index] < 0);
  return [...sides.values()].flatMap((side) => {
    const offsets = side.map((index) => offsetIn(mute, index));
    const [low, high] = [Math.min(...offsets), Math.max(...offsets)];
    const reach = (high - low) / Math.max(side.length - 1, 1);
    return nearestCurve(mute).filter(([offset]) => offset >= low - reach && offset <= high + reach).map((row) => {
      const x = nearest(side, (index) => Math.abs(offsetIn(mute, index) - row[0]));
      return { x, y: onPanel(x, row[1]), row };
    });
  });
}

// A drag from a point moves that point. Any other replaces the points between its ends by a straight line.
function drawMute(start, name, erases) {
  const mute = muteOf(name);
  const near = nearest(handles(mute), (handle) => after.apart(handle, start));
  const held = near && after.apart(near, start) <= NEAR_PIXELS ? near.row : null;
  const rowAt = ({ x, y }) => [offsetIn(mute, traceAt(x)), recorded(traceAt(x), y)];
  const others = byId("mute-reach").value === "line" ? mute.map(([cdp]) => [cdp, []]) : mute;
  // The other kind goes into the table as it is shown, or the run would drop it.
  const other = name === "top" ? "inside" : "top";
  const carried = muteOf(other).map(([cdp, own]) => ["mutes", [other, cdp], own]);
  return dragging((point) => {
    const ends = ascending([...new Map([rowAt(held && !erases ? point : start), rowAt(point)])]);
    const left = nearestCurve(mute).filter((row) => row !== held && (row[0] < ends[0][0] || row[0] > ends.at(-1)[0]));
    const curves = new Map([...others, [shared.cdp, erases ? left : ascending([...left, ...ends])]]);
    return [...carried, ...[...curves].map(([cdp, curved]) => ["mutes", [name, cdp], curved])];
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
  const [action, reason] = editOf(index);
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
  const drawn = [["kill", "killed", "#ff000080"], ["reverse", "reversed", "#0072b280"]].map(([action, name, color]) => curve(bars(action), color, { name, line: { color, width: 3 } }));
  if (byId("show-picks").checked || tool()) {
    const breaks = traces().map((index) => [index, onPanel(index, rows("first_breaks", keyOf(index))[0]?.[0])]).filter(([, time]) => time >= 0);
    drawn.push(curve(breaks, "#ff6a00", { name: "first breaks", mode: "markers", marker: { color: "#ff6a00", size: 5 } }));
    for (const [name, colour] of Object.entries(MUTES)) {
      const mute = muteOf(name);
      const points = mute.length ? traces().map((index) => [index, muteTime(name, mute, index)]) : [];
      const [edge, live] = [name === "top" ? 0 : shown.end, points.filter(([, time]) => time !== null)];
      const muted = live.length ? [[live[0][0], edge], ...live, [live.at(-1)[0], edge]] : [];
      drawn.push(curve(muted, colour, { mode: "none", fill: "toself", fillcolor: `${colour}22` }), curve(points, colour, { name: `${name} mute` }));
      if (name === tool()) drawn.push(curve(handles(mute).map(({ x, y }) => [x, y]), colour, { mode: "markers" }));
    }
  }
  const legend = { x: 0, y: 0, yanchor: "bottom", bgcolor: "#ffffffd0", itemclick: false, itemdoubleclick: false };
  after.overlay(drawn.map((each) => ({ ...each, showlegend: Boolean(each.name) })), [], { showlegend: true, legend });
}

function drawSpectra() {
  const curves = Object.entries(shown.spectra).map(([name, points], index) => curve(points, COLOURS[index], { name, line: { color: COLOURS[index], width: 1 } }));
  const xaxis = { title: { text: "Frequency (Hz)" }, range: spectrum.view.x ?? [0, curves[0].x.at(-1)] };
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
  hint(HINTS[tool()]);
  byId("mute-reach").hidden = !(tool() in MUTES);
  byId("beside").disabled = ["raw", "clean"].includes(byId("step").value);
  byId("gather-tool").querySelector("[value=first_breaks]").disabled = !shared.overview.is_land;
  after.box.classList.toggle("editing", Boolean(tool()));
  difference.window();
  const found = await look("gather", { kind: kind(), number, step: byId("step").value, beside: byId("beside").value, window: after.window(), display: shared.display });
  const records = [...new Set(found.record)];
  await Promise.all([edits.load("first_breaks", records), edits.load("trace_edits", records), edits.load("mutes")]);
  shown = found;
  const axis = offsetAxis(kind() === "cdp" ? shown.offsets.map(Math.abs) : shown.offsets, shown.after.x);
  const stage = { raw: "as read", clean: "clean" }[byId("step").value] ?? `after ${byId("step").value}`;
  after.show(shown.after, `${kind() === "cdp" ? "CDP" : "Record"} ${number}, ${stage}`, axis, VERTICAL.time);
  if (shown.beside) difference.show(shown.beside, shown.beside.title, axis, VERTICAL.time);
  else difference.blank("Once time processing has run, this shows the difference that each step made.");
  drawOverlay();
  drawSpectra();
}, (error) => [after, difference, spectrum].forEach((panel) => panel.blank(error.message)));

function step(direction) {
  if (kind() === "cdp") return goTo(shared.cdp + direction * shared.overview.cdp_step);
  const numbers = geometry.shots.record;
  toRecord(numbers[numbers.indexOf(record.number) + direction] ?? record.number);
}

for (const id of ["gather-kind", "step", "beside", "show-picks"]) byId(id).onchange = draw;
byId("gather-kind").addEventListener("change", () => (after.view.x = difference.view.x = null));
byId("gather-tool").onchange = () => {
  if (tool() in MUTES && geometry) byId("mute-reach").value = muteOf(tool()).length > 1 ? "cdp" : "line";
  emit("edit");
};
byId("gather-number").onchange = ({ target }) => (kind() === "cdp" ? goTo : toRecord)(Number(target.value));
byId("gather-back").onclick = () => step(-1);
byId("gather-on").onclick = () => step(1);

export default {
  panels: [after, difference, spectrum, ...mapPanels],
  draw,
  step,
  display: { gain: "agc" },
  lacks: ({ steps }) => (steps.length ? "" : "The traces are in the run's work folder, which is not here."),
  automatic: { button: "gather-automatic", table: () => tableOf(tool()) },
};
