// The wipe between migrated sections, and the gathers at a clicked place. Distances are in kilometres.
"use strict";

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("viewer-data").textContent);
const section = byId("section");
const wipes = [byId("wipe-1"), byId("wipe-2")];
const MARGIN = { left: 58, right: 8, top: 26, bottom: 44 };
const [INK, BLUE, ORANGE] = ["#1c2530", "#0b5c94", "#ff7f0e"];
const DEEPEST_ZOOM = 40;
const GATHER_SHARE = 0.35; // of the depth range; over all of it, a hockey stick is a few pixels high

// `view` is the visible window; `pick` is a gather's index and a level on the current vertical axis.
// `isPanned` says that the user has moved on from the pick, so that the buttons zoom on what is in view.
const state = { axis: "time", view: null, pick: null, drag: null, isPanned: false };

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const layers = () => data.axes[state.axis].layers;
const whole = () => ({ x: layers().at(-1).x, y: layers().at(-1).y });
const activeWipes = () => wipes.slice(1 - layers().length);
const rescale = (value, from, to) => to[0] + ((value - from[0]) / (from[1] - from[0])) * (to[1] - to[0]);

// Linear interpolation in ascending `xs`, continued beyond their ends.
function interpolate(x, xs, ys) {
  if (xs.length < 2) return ys[0] + (x - xs[0]);
  const after = xs.findIndex((value) => value > x);
  const i = after < 0 ? xs.length - 1 : Math.max(after, 1);
  return rescale(x, [xs[i - 1], xs[i]], [ys[i - 1], ys[i]]);
}

// A range, moved and shrunk as needed to lie within another.
function fit([low, high], [first, last]) {
  const span = Math.min(high - low, last - first);
  const start = clamp(low, first, last - span);
  return [start, start + span];
}

function depthOf(level, set, index = state.pick.index) {
  return state.axis === "depth" ? level : interpolate(level, set.times[index], set.depths);
}

function ticks([low, high], count) {
  const rough = (high - low) / Math.max(count, 1);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const values = [];
  for (let n = Math.ceil(low / step); n * step <= high; n++) values.push(Number((n * step).toPrecision(10)));
  return values;
}

// The plot's edges on a canvas, in CSS pixels.
function frameOf(canvas) {
  return {
    x: [MARGIN.left, canvas.clientWidth - MARGIN.right],
    y: [MARGIN.top, canvas.clientHeight - MARGIN.bottom],
  };
}

// Clear a canvas, draw its axes, and leave it clipped to the plot. `xTicks` are [value, label] pairs.
function startPlot(canvas, view, xTicks, xLabel, yLabel, title = "") {
  const ratio = window.devicePixelRatio;
  canvas.width = canvas.clientWidth * ratio;
  canvas.height = canvas.clientHeight * ratio;
  const pen = canvas.getContext("2d");
  const frame = frameOf(canvas);
  const [[left, right], [top, bottom]] = [frame.x, frame.y];
  const plot = { pen, frame, x: (v) => rescale(v, view.x, frame.x), y: (v) => rescale(v, view.y, frame.y) };
  pen.scale(ratio, ratio);
  Object.assign(pen, { font: "12px system-ui, sans-serif", fillStyle: INK, textBaseline: "middle" });
  pen.textAlign = "right";
  for (const value of ticks(view.y, (bottom - top) / 60)) {
    pen.fillRect(left - 4, plot.y(value) - 0.5, 4, 1);
    pen.fillText(value, left - 6, plot.y(value));
  }
  pen.textAlign = "center";
  for (const [value, text] of xTicks) {
    pen.fillRect(plot.x(value) - 0.5, bottom, 1, 4);
    pen.fillText(text, Math.min(plot.x(value), canvas.clientWidth - pen.measureText(text).width / 2), bottom + 14);
  }
  pen.fillText(xLabel, (left + right) / 2, bottom + 33);
  pen.rotate(-Math.PI / 2);
  pen.fillText(yLabel, -(top + bottom) / 2, 11);
  pen.rotate(Math.PI / 2);
  pen.font = "600 13px system-ui, sans-serif";
  pen.fillText(title, (left + right) / 2, top - 11);
  pen.strokeRect(left, top, right - left, bottom - top);
  clip(plot, left, right);
  Object.assign(pen, { imageSmoothingQuality: "high", fillStyle: "#808080" });
  pen.fillRect(left, top, right - left, bottom - top);
  return plot;
}

function clip({ pen, frame }, left, right) {
  pen.beginPath();
  pen.rect(left, frame.y[0], right - left, frame.y[1] - frame.y[0]);
  pen.clip();
}

function line(pen, points, colour, width, dashes = []) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width });
  pen.setLineDash(dashes);
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  pen.stroke();
}

function tag(pen, text, x, y) {
  const width = pen.measureText(text).width + 12;
  pen.fillStyle = "#ffffffe0";
  pen.fillRect(x - width / 2, y - 10, width, 20);
  pen.fillStyle = INK;
  pen.fillText(text, x, y);
}

const dividers = () => activeWipes().map((wipe) => rescale(Number(wipe.value), [0, 100], frameOf(section).x));

// Positions are held in kilometres, and a line shorter than one is labelled in metres.
const along = (km) => (data.gathers.x.at(-1) < 1 ? `${(1000 * km).toFixed(1)} m` : `${km.toFixed(2)} km`);
const hasLength = data.cdps.x[0] < data.cdps.x[1];
const cdpAt = (km) => (hasLength ? rescale(km, data.cdps.x, data.cdps.numbers) : data.cdps.numbers[0]);
const placeOf = (cdp) => (hasLength ? rescale(cdp, data.cdps.numbers, data.cdps.x) : data.cdps.x[0]);

function drawPicture({ pen, x, y }, picture) {
  const [[left, right], [top, bottom]] = [picture.x.map(x), picture.y.map(y)];
  pen.drawImage(picture.image, left, top, right - left, bottom - top);
}

function drawSection() {
  const cdps = hasLength ? ticks(state.view.x.map(cdpAt), section.clientWidth / 90) : [data.cdps.numbers[0]];
  const xTicks = cdps.filter(Number.isInteger).map((cdp) => [placeOf(cdp), cdp]);
  const { label, veil } = data.axes[state.axis];
  const plot = startPlot(section, state.view, xTicks, "CDP", label);
  const { pen, frame } = plot;
  const upright = (x) => frame.y.map((y) => [x, y]);
  const bounds = [frame.x[0], ...dividers(), frame.x[1]];
  layers().forEach((layer, i) => {
    pen.save();
    clip(plot, bounds[i], bounds[i + 1]);
    drawPicture(plot, layer);
    if (veil?.over === layer.name && byId("tint").checked) drawPicture(plot, veil);
    tag(pen, layer.name, (bounds[i] + bounds[i + 1]) / 2, frame.y[0] + 15);
    pen.restore();
  });
  for (const well of data.wells) {
    const hole = well.hole?.[state.axis].map(([x, y]) => [plot.x(x), plot.y(y)]) ?? upright(plot.x(well.x));
    line(pen, hole, "white", 1, [2, 3]);
    tag(pen, well.name, hole.at(-1)[0], Math.min(hole.at(-1)[1] + 12, frame.y[1] - 15));
  }
  for (const x of dividers()) line(pen, upright(x), BLUE, 2);
  const [x, y] = [plot.x(data.gathers.x[state.pick.index]), plot.y(state.pick.level)];
  line(pen, upright(x), ORANGE, 1);
  line(pen, [[x - 9, y], [x + 9, y]], ORANGE, 2);
}

// The depths around the clicked level that both gathers show.
function gatherDepths() {
  const set = data.gathers.sets.at(-1);
  const [top, bottom] = state.view.y.map((level) => depthOf(level, set));
  const half = Math.min(bottom - top, GATHER_SHARE * (set.y[1] - set.y[0])) / 2;
  const centre = depthOf(state.pick.level, set);
  return fit([centre - half, centre + half], set.y);
}

function drawGather(set, number) {
  const canvas = byId(`gather-${number}`);
  const columns = set.offsets.map((_, i) => i + 0.5);
  const columnOf = (offset) => interpolate(offset, set.offsets, columns);
  const view = { x: [0, columns.length], y: gatherDepths() };
  const range = [set.offsets[0], set.offsets.at(-1)];
  const marked = columns.length > 1 ? ticks(range, canvas.clientWidth / 50) : set.offsets;
  const xTicks = marked.map((offset) => [columnOf(offset), offset]);
  const plot = startPlot(canvas, view, xTicks, "Offset (m)", "Depth (m)", set.name);
  const [[left, right], [top, bottom]] = [plot.frame.x, set.y.map(plot.y)];
  const width = set.image.width / data.gathers.x.length;
  const inset = Math.min(0.5, width / 4); // or smoothing would reach into the next gather
  const source = [state.pick.index * width + inset, 0, width - 2 * inset, set.image.height];
  plot.pen.drawImage(set.image, ...source, left, top, right - left, bottom - top);
  const limit = set.offsets.map((offset, i) => [plot.x(columns[i]), plot.y(offset / 2)]);
  line(plot.pen, limit, "#56b4e9", 1.5, [5, 4]);
  // Wash over what lies above that line, by closing its path around the top of the gather.
  for (const corner of [[right, limit.at(-1)[1]], [right, top], [left, top]]) plot.pen.lineTo(...corner);
  plot.pen.fillStyle = "#808080b8";
  plot.pen.fill();
  const level = plot.y(depthOf(state.pick.level, set));
  line(plot.pen, [[left, level], [right, level]], ORANGE, 1);
}

function draw() {
  drawSection();
  data.gathers.sets.forEach(drawGather);
  const { index } = state.pick;
  byId("place").textContent = `Gather at CDP ${data.gathers.cdp[index]}, ${along(data.gathers.x[index])}`;
}

function nearestGather(x) {
  const distances = data.gathers.x.map((place) => Math.abs(place - x));
  return distances.indexOf(Math.min(...distances));
}

// The place, the time, and the depth and the velocity in the final model, at a point of the section.
function read(point) {
  const [x, y] = [clamp(point.x, ...state.view.x), clamp(point.y, ...state.view.y)];
  const [set, index, { velocity }] = [data.gathers.sets.at(-1), nearestGather(x), data];
  const depth = depthOf(y, set, index);
  const time = state.axis === "time" ? y : interpolate(y, set.depths, set.times[index]);
  const cell = (values, at, ends) => values[clamp(Math.floor(rescale(at, ends, [0, values.length])), 0, values.length - 1)];
  const inModel = `, depth ${depth.toFixed(depth < 100 ? 1 : 0)} m, vertical velocity ${cell(cell(velocity.values, x, velocity.x), depth, velocity.y)} m/s`;
  byId("cursor").textContent = `CDP ${Math.round(cdpAt(x))}, ${along(x)}, time ${time.toFixed(3)} s${depth <= velocity.y[1] ? inModel : ""}`;
}

function show(view) {
  state.view = { x: fit(view.x, whole().x), y: fit(view.y, whole().y) };
  draw();
}

function zoom(factor, about) {
  const { x, y } = state.view;
  const scale = Math.max(1 / factor, (whole().x[1] - whole().x[0]) / DEEPEST_ZOOM / (x[1] - x[0]));
  const shrink = (range, centre) => range.map((v) => clamp(centre, ...range) + (v - clamp(centre, ...range)) * scale);
  show({ x: shrink(x, about.x), y: shrink(y, about.y) });
}

function pick({ x, y }) {
  state.pick = { index: nearestGather(x), level: clamp(y, ...whole().y) };
  state.isPanned = false;
  read(picked());
}

const picked = () => ({ x: data.gathers.x[state.pick.index], y: state.pick.level });
const middle = ([low, high]) => (low + high) / 2;
const focus = () => (state.isPanned ? { x: middle(state.view.x), y: middle(state.view.y) } : picked());

// Move the marker to the next gather, and the view with it if it would leave.
function stepGather(step) {
  pick({ ...picked(), x: data.gathers.x[clamp(state.pick.index + step, 0, data.gathers.x.length - 1)] });
  const following = (range, at) => (at === clamp(at, ...range) ? range : range.map((v) => v + at - middle(range)));
  show({ x: following(state.view.x, picked().x), y: following(state.view.y, picked().y) });
}

function pointed(event, view = state.view) {
  const frame = frameOf(section);
  return { x: rescale(event.offsetX, frame.x, view.x), y: rescale(event.offsetY, frame.y, view.y) };
}

// A divider pushes the other one before it, so that PSTM can meet VTI.
function wipe(moved) {
  const other = wipes.find((each) => each !== moved);
  if (Number(wipes[0].value) > Number(wipes[1].value)) other.value = moved.value;
  draw();
}

function switchAxis() {
  const set = data.gathers.sets.at(-1);
  const tables = [set.times[state.pick.index], set.depths];
  state.axis = byId("axis").value;
  const convert = (level) => interpolate(level, ...(state.axis === "depth" ? tables : [...tables].reverse()));
  const zoomed = state.view.x[1] - state.view.x[0] < 0.99 * (whole().x[1] - whole().x[0]);
  state.pick.level = convert(state.pick.level);
  for (const each of wipes) each.hidden = !activeWipes().includes(each);
  activeWipes().forEach((each, i) =>
    each.setAttribute("aria-label", `Wipe between ${layers()[i].name} and ${layers()[i + 1].name}`));
  show(zoomed ? { x: state.view.x, y: state.view.y.map(convert) } : whole());
}

const dividerAt = (event) => activeWipes()[dividers().findIndex((x) => Math.abs(x - event.offsetX) < 5)];

function pointerMoved(event) {
  const { drag } = state;
  if (!drag) {
    section.style.cursor = dividerAt(event) ? "ew-resize" : "";
    read(pointed(event));
    return;
  }
  drag.moved ||= Math.hypot(event.offsetX - drag.pixel[0], event.offsetY - drag.pixel[1]) > 3;
  if (drag.moved && drag.wipe) {
    drag.wipe.value = rescale(event.offsetX, frameOf(section).x, [0, 100]);
    wipe(drag.wipe);
  } else if (drag.moved) {
    const now = pointed(event, drag.view);
    const shifted = (key) => drag.view[key].map((v) => v + drag.start[key] - now[key]);
    state.isPanned = true;
    show({ x: shifted("x"), y: shifted("y") });
  }
}

function listen() {
  for (const each of wipes) each.addEventListener("input", () => wipe(each));
  byId("axis").addEventListener("change", switchAxis);
  byId("tint")?.addEventListener("change", draw);
  byId("zoom-in").addEventListener("click", () => zoom(1.6, focus()));
  byId("zoom-out").addEventListener("click", () => zoom(1 / 1.6, focus()));
  byId("zoom-reset").addEventListener("click", () => show(whole()));
  section.addEventListener("pointerdown", (event) => {
    section.setPointerCapture(event.pointerId);
    const pixel = [event.offsetX, event.offsetY];
    state.drag = { pixel, start: pointed(event), view: state.view, wipe: dividerAt(event), moved: false };
  });
  section.addEventListener("pointermove", pointerMoved);
  section.addEventListener("pointerup", (event) => {
    if (state.drag && !state.drag.moved) pick(pointed(event));
    draw();
  });
  section.addEventListener("lostpointercapture", () => (state.drag = null));
  // Until the section is clicked, the wheel scrolls the page past it.
  const wheel = (event) => {
    if (document.activeElement !== section && !event.ctrlKey) return;
    event.preventDefault();
    state.isPanned = true;
    zoom(event.deltaY < 0 ? 1.2 : 1 / 1.2, pointed(event));
  };
  section.addEventListener("wheel", wheel, { passive: false });
  section.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step) return;
    event.preventDefault();
    stepGather(step);
  });
  new ResizeObserver(draw).observe(section);
}

async function start() {
  const pictures = [...Object.values(data.axes).flatMap((axis) => [...axis.layers, axis.veil]), ...data.gathers.sets].filter(Boolean);
  for (const picture of pictures) {
    picture.image = Object.assign(new Image(), { src: picture.source });
    await picture.image.decode();
  }
  const { x, y } = (state.view = whole());
  pick({ x: (x[0] + x[1]) / 2, y: (y[0] + y[1]) / 2 });
  listen();
  draw();
}

start();
