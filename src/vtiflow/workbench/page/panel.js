// One plot: Plotly's axes, zoom and curves, over a picture that the server draws from the samples in view.
import { byId, element, interpolate } from "./common.js";

const MARGIN = { l: 62, r: 12, t: 28, b: 44 };
const CLICK_PIXELS = 4; // a press that moves no further is a click
export const NEAR_PIXELS = 9;

// Plotly reads a few HTML tags in its text, and a user's names must stay text.
export const plain = (text) => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

export const curve = (points, colour, more = {}) => ({
  x: points.map((point) => point[0]),
  y: points.map((point) => point[1]),
  mode: "lines",
  line: { color: colour, width: 1.5 },
  marker: { color: colour, size: 8, line: { color: "white", width: 1 } },
  hoverinfo: "skip",
  ...more,
});

export const label = (x, y, text) => ({
  x, y, text: plain(text), showarrow: false, xanchor: "left", yanchor: "bottom", bgcolor: "#ffffffc0", font: { size: 11 },
});

function key({ label: text, colours, ends = [] }) {
  const [low = "", high = ""] = ends.map((end) => Number(end.toPrecision(3)));
  const bar = element("i", { hidden: !colours });
  if (colours) bar.style.background = `linear-gradient(to right, ${colours})`;
  return element("span", {}, `${text} ${low}`, bar, `${high}`);
}

// The hooks are `moved()`, `hovered(point)`, `clicked(point)` and `pressed(point, event)`. The last may take a
// press from Plotly by returning `{dragged(point), released(point, hasMoved)}`.
export class Panel {
  view = { x: null, y: null }; // ascending ranges; null is the whole
  #moves = 0;
  #asked = 0;
  #layout = {};
  #traces = [];

  constructor(id, hooks = {}) {
    this.hooks = hooks;
    this.box = byId(id);
    this.plot = element("div", { className: "plot" });
    this.heading = element("div", { className: "heading" });
    this.note = element("div", { className: "fault", hidden: true });
    this.box.classList.add("panel");
    this.box.append(this.plot, this.heading, this.note);
    this.box.addEventListener("pointerdown", (event) => this.#press(event), { capture: true });
    this.box.addEventListener("pointermove", (event) => this.#inside(event) && hooks.hovered?.(this.point(event)));
    this.box.addEventListener("contextmenu", (event) => event.preventDefault());
  }

  get #size() {
    return [this.box.clientWidth - MARGIN.l - MARGIN.r, this.box.clientHeight - MARGIN.t - MARGIN.b];
  }

  // What to ask the server for.
  window() {
    const [width, height] = this.#size.map((pixels) => Math.min(Math.max(Math.round(pixels * Math.min(devicePixelRatio, 2)), 8), 4096));
    this.#asked = this.#moves;
    return { width, height, ...this.view };
  }

  #shares(event) {
    const [{ left, top }, [width, height]] = [this.box.getBoundingClientRect(), this.#size];
    return [(event.clientX - left - MARGIN.l) / width, (event.clientY - top - MARGIN.t) / height];
  }

  #inside(event) {
    return this.plot.layout && this.note.hidden && this.#shares(event).every((share) => share >= 0 && share <= 1);
  }

  point(event) {
    const [across, down] = this.#shares(event);
    const [x, y] = [this.plot.layout.xaxis.range, this.plot.layout.yaxis.range];
    return { x: interpolate(across, [[0, x[0]], [1, x[1]]]), y: interpolate(down, [[0, y[1]], [1, y[0]]]) };
  }

  // How many pixels lie between two points.
  apart(one, other) {
    const [[width, height], { xaxis, yaxis }] = [this.#size, this.plot.layout];
    const span = ({ range }) => range[1] - range[0];
    return Math.hypot(((one.x - other.x) / span(xaxis)) * width, ((one.y - other.y) / span(yaxis)) * height);
  }

  #press(event) {
    if (!this.#inside(event)) return;
    const drag = event.shiftKey ? null : this.hooks.pressed?.(this.point(event), event);
    const over = new AbortController();
    let hasMoved = false;
    if (drag) event.preventDefault(); // so no mouse event follows, by which Plotly would pan
    const listen = (name, listener) => addEventListener(name, listener, { signal: over.signal });
    listen("pointermove", (now) => {
      hasMoved ||= Math.hypot(now.clientX - event.clientX, now.clientY - event.clientY) > CLICK_PIXELS;
      if (hasMoved) drag?.dragged?.(this.point(now));
    });
    listen("pointercancel", () => over.abort());
    listen("pointerup", (now) => {
      over.abort();
      if (drag) drag.released?.(this.point(now), hasMoved);
      else if (!hasMoved && event.button === 0) this.hooks.clicked?.(this.point(now));
    });
  }

  entitle(title, keys = []) {
    this.heading.replaceChildren(element("b", {}, title), ...keys.map(key));
    this.note.hidden = true;
  }

  // Cover the plot with the reason why it has nothing to show.
  blank(text) {
    this.entitle("");
    Object.assign(this.note, { textContent: text, hidden: false });
  }

  // Show the server's picture. If the user has moved on since it was asked for, the axes stay where they are.
  show({ source, x, y, keys }, title, xaxis, yTitle) {
    const ranges = this.#asked === this.#moves ? { x, y } : { x: this.view.x ?? x, y: this.view.y ?? y };
    const place = { xref: "x", yref: "y", x: x[0], y: y[0], sizex: x[1] - x[0], sizey: y[1] - y[0] };
    this.entitle(title, keys);
    Object.assign(this.#layout, {
      images: [{ source, ...place, sizing: "stretch", layer: "below" }],
      xaxis: { ...xaxis, range: [...ranges.x] },
      yaxis: { title: { text: yTitle }, range: [...ranges.y].reverse() },
    });
    this.#draw();
  }

  // Curves and labels over the picture, or with a `layout` of their own.
  overlay(traces, annotations = [], layout = {}) {
    this.#traces = traces;
    Object.assign(this.#layout, { annotations }, layout);
    if (this.#layout.xaxis) this.#draw();
  }

  #draw() {
    const axis = { showgrid: false, zeroline: false, showline: true, mirror: true, ticks: "outside", automargin: false, exponentformat: "none" };
    const layout = {
      showlegend: false,
      hovermode: false,
      dragmode: "pan",
      ...this.#layout,
      width: this.box.clientWidth,
      height: this.box.clientHeight,
      margin: { ...MARGIN, autoexpand: false },
      font: { family: "system-ui, sans-serif", size: 11 },
      xaxis: { ...axis, ...this.#layout.xaxis },
      yaxis: { ...axis, ...this.#layout.yaxis },
    };
    const isNew = !this.plot.layout;
    Plotly.react(this.plot, this.#traces, layout, { scrollZoom: true, displayModeBar: false, doubleClick: false, showTips: false });
    if (isNew) this.plot.on("plotly_relayout", () => this.#follow());
  }

  #follow() {
    const { xaxis, yaxis } = this.plot.layout;
    this.view = { x: [...xaxis.range].sort((a, b) => a - b), y: [...yaxis.range].sort((a, b) => a - b) };
    Object.assign(this.#layout, { xaxis, yaxis });
    this.#moves++;
    this.hooks.moved?.();
  }
}

// An axis of traces that are counted from zero, and labelled at round values of their ascending `offsets`.
export function offsetAxis(offsets, [first, last], title = "Offset (m)") {
  const points = offsets.map((offset, index) => [offset, index]);
  const [low, high] = [first, last].map((index) => interpolate(index, points.map(([offset, at]) => [at, offset])));
  const rough = (high - low) / 5 || 1;
  const step = [1, 2, 5, 10].map((each) => each * 10 ** Math.floor(Math.log10(rough))).find((each) => each >= rough);
  const ticks = [];
  for (let count = Math.ceil(low / step); count * step <= high; count++) {
    const index = interpolate(count * step, points);
    // Across a gap in the offsets, labels would fall on one another.
    if (!ticks.length || index - ticks.at(-1)[0] > (last - first) / 10) ticks.push([index, Number((count * step).toPrecision(6))]);
  }
  if (!ticks.length || low === high) ticks.splice(0, 1, [(first + last) / 2, Number(((low + high) / 2).toPrecision(4))]);
  return { title: { text: title }, tickvals: ticks.map(([index]) => index), ticktext: ticks.map(([, offset]) => String(offset)), tickangle: 0 };
}
