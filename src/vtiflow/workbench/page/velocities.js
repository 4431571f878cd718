// Semblance at one CDP, with the gather and a short stack under the picks as they are dragged.
import { ascending, byId, call, COLOURS, goTo, hint, interpolate, latest, look, nearest, read, rounded, shared, VERTICAL } from "./common.js";
import * as edits from "./edits.js";
import { curve, NEAR_PIXELS, offsetAxis, Panel } from "./panel.js";

const SLOWEST = 30; // in m/s: no soil is slower
let spectrum = null; // the server's answer for this CDP
let dragged = null; // the function, while one of its picks is dragged
let chosen = null; // the time of the last pick that was touched

// A table's row is [milliseconds from the flat datum, Vnmo, η], and the panels count from the traces' own zero.
const placeOf = ([time, velocity]) => ({ x: velocity, y: time / 1000 - spectrum.static });
const rowAt = ({ x, y }, eta = null) => [rounded(1000 * (Math.max(y, 0) + spectrum.static), 2), rounded(Math.max(x, SLOWEST), 1), eta];
const functions = () => ascending(edits.entries("velocities").map(([[cdp], rows]) => [cdp, rows]));

// The picks here. Between functions, they are those that a run would interpolate, at the nearest one's times.
function picks() {
  const all = functions();
  if (dragged || !all.length) return dragged ?? [];
  const between = (time, column) => {
    const known = all.map(([cdp, rows]) => [cdp, rows.filter((row) => row[column] !== null)]).filter(([, rows]) => rows.length);
    const values = known.map(([cdp, rows]) => [cdp, interpolate(time, rows.map((row) => [row[0], row[column]]))]);
    return values.length ? rounded(interpolate(shared.cdp, values), column === 1 ? 1 : 4) : null;
  };
  const [cdp, rows] = nearest(all, ([each]) => Math.abs(each - shared.cdp));
  return cdp === shared.cdp ? rows : rows.map(([time]) => [time, between(time, 1), between(time, 2)]);
}

const commit = (rows) => edits.change([["velocities", [shared.cdp], ascending(rows)]]);

function pressed(point, event) {
  const rows = picks();
  const near = nearest(rows, (row) => semblance.apart(placeOf(row), point));
  if (!near || semblance.apart(placeOf(near), point) > NEAR_PIXELS) return null;
  const others = rows.filter((row) => row !== near);
  if (event.button === 2 || event.altKey) return { released: () => commit(others) };
  const moved = (to) => {
    const row = rowAt(to, near[2]);
    chosen = row[0];
    return ascending([...others.filter(([time]) => time !== row[0]), row]);
  };
  return {
    dragged(to) {
      dragged = moved(to);
      drawPicks();
    },
    released(to, hasMoved) {
      [dragged, chosen] = [null, near[0]];
      if (hasMoved) commit(moved(to));
      drawPicks();
    },
  };
}

function clicked(point) {
  const row = rowAt(point);
  chosen = row[0];
  commit([...picks().filter(([time]) => time !== row[0]), row]);
}

// The three panels share their times.
const linked = (id, hooks = {}) => {
  const panel = new Panel(id, {
    moved() {
      for (const each of panels) each.view.y = panel.view.y;
      draw();
    },
    hovered: ({ y }) => read([["CDP", shared.cdp, 0], ["Time", y, 3, " s"]]),
    ...hooks,
  });
  return panel;
};
const hovered = ({ x, y }) => read([["CDP", shared.cdp, 0], ["Time", y, 3, " s"], ["Vnmo", x, 0, " m/s"], ["Highest semblance", spectrum?.peak, 2]]);
const semblance = linked("semblance", { pressed, clicked, hovered });
const flattened = linked("flattened");
const stack = linked("short-stack", { clicked: ({ x }) => goTo(x), hovered: ({ x, y }) => read([["CDP", x, 0], ["Time", y, 3, " s"]]) });
const panels = [semblance, flattened, stack];

// The interval velocities of Dix (1955) as a staircase, and the picks that make one imaginary.
function dix(places) {
  const [stairs, impossible] = [[], []];
  places.forEach(({ x, y }, index) => {
    const above = places[index - 1] ?? { x: 0, y: 0 };
    const squared = (x * x * y - above.x * above.x * above.y) / (y - above.y);
    if (squared > 0) stairs.push([Math.sqrt(squared), above.y], [Math.sqrt(squared), y]);
    else if (index) impossible.push([x, y]);
  });
  return [stairs, impossible];
}

function drawPicks() {
  if (!spectrum) return;
  const rows = picks();
  const places = rows.map(placeOf);
  const [stairs, impossible] = dix(places);
  const isOwn = dragged || edits.rows("velocities", [shared.cdp]).length;
  const marker = { color: isOwn ? "#ff6a00" : "white", size: rows.map(([time]) => (time === chosen ? 13 : 9)), opacity: 1, line: { color: isOwn ? "white" : "#ff6a00", width: 1.5 } };
  const legend = { x: 1, xanchor: "right", y: 1, bgcolor: "#ffffffc0", itemclick: false, itemdoubleclick: false };
  semblance.overlay([
    curve(stairs, "#777", { name: "Interval (Dix)", line: { color: "#777", width: 1 } }),
    curve(spectrum.used.map(([time, velocity]) => [velocity, time]), "black", { name: "Last run", line: { color: "black", width: 1, dash: "dot" } }),
    curve(places.map(({ x, y }) => [x, y]), "#ff6a00", { name: isOwn ? "Picks" : "Picks, interpolated", mode: "lines+markers", marker }),
    curve(impossible, "red", { name: "Imaginary interval velocity", mode: "markers", marker: { color: "red", symbol: "x", size: 14 } }),
  ], [], { showlegend: true, legend });
  const pick = rows.find(([time]) => time === chosen);
  Object.assign(byId("eta"), { value: pick?.[2] ?? "", disabled: !pick });
  drawMoveout();
}

const drawMoveout = latest(async () => {
  const given = picks().map((row) => [placeOf(row).y, row[1], row[2]]);
  const { cdp, display } = shared;
  const shown = await call("moveout", { cdp, picks: given, gather: flattened.window(), stack: { ...stack.window(), x: null }, display });
  flattened.show(shown.gather, "Supergather after moveout", offsetAxis(shown.gather.offsets, shown.gather.x), VERTICAL.time);
  stack.show(shown.stack, "Stack with these picks", { title: { text: "CDP" } }, VERTICAL.time);
  stack.overlay([curve(shown.stack.y.map((y) => [cdp, y]), COLOURS[1], { line: { color: COLOURS[1], width: 1 } })]);
}, (error) => [flattened, stack].forEach((panel) => panel.blank(error.message)));

const draw = latest(async () => {
  const { cdp } = shared;
  hint("Drag a pick, click to add one, right-click to remove one. Scroll to zoom.");
  spectrum = await look("semblance", { cdp, window: semblance.window() });
  semblance.show(spectrum, `CDP ${cdp}`, { title: { text: "Stacking velocity (m/s)" } }, VERTICAL.time);
  await edits.load("velocities");
  drawPicks();
}, (error) => panels.forEach((panel) => panel.blank(error.message)));

function toFunction(direction) {
  const beyond = functions().map(([cdp]) => cdp).filter((cdp) => direction * (Math.round(cdp) - shared.cdp) > 0);
  if (beyond.length) goTo(beyond.at(direction > 0 ? 0 : -1));
}

byId("function-back").onclick = () => toFunction(-1);
byId("function-on").onclick = () => toFunction(1);
byId("eta").onchange = ({ target }) => {
  if (target.validity.rangeUnderflow || target.validity.rangeOverflow) return target.reportValidity();
  commit(picks().map((row) => (row[0] === chosen ? [row[0], row[1], target.value === "" ? null : Number(target.value)] : row)));
};
byId("clear-neighbours").onclick = () => {
  const near = functions().filter(([cdp]) => cdp !== shared.cdp && Math.abs(cdp - shared.cdp) <= byId("neighbours").value);
  edits.change([["velocities", [shared.cdp], picks()], ...near.map(([cdp]) => ["velocities", [cdp], []])]);
};

export default {
  panels,
  draw,
  step: toFunction,
  display: { gain: "agc" },
  lacks: ({ has_moveout: has }) => (has ? "" : "Velocity analysis needs the run's clean gathers, in its work folder."),
  automatic: { button: "velocities-automatic", table: () => "velocities" },
};
