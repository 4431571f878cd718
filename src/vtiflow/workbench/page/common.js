// What the views share: the place that they all show, the calls to the server, and messages.

export const byId = (id) => document.getElementById(id);
export const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#f0e442"];
export const VERTICAL = { time: "Two-way time (s)", depth: "Depth (m)" };

// `overview` and `status` are the server's last answers to the calls of those names.
export const shared = { cdp: 0, display: null, overview: null, status: null };

// The events are "place", "edit", "results" and "status".
const events = new EventTarget();
export const on = (name, listener) => events.addEventListener(name, listener);
export const emit = (name) => events.dispatchEvent(new Event(name));

export function goTo(cdp) {
  const { cdps: [first, last], cdp_step: step } = shared.overview;
  shared.cdp = Math.round(first + step * Math.round((Math.min(Math.max(cdp, first), last) - first) / step));
  emit("place");
}

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// Fill a list with [value, text] pairs. It keeps its choice if it can, or else takes one of `preferred`.
export function offer(list, choices, ...preferred) {
  const values = choices.map(([value]) => value);
  const chosen = [...(list.options.length ? [list.value] : []), ...preferred, values[0]].find((each) => values.includes(each));
  list.replaceChildren(...choices.map(([value, text]) => new Option(text, value)));
  list.value = chosen ?? "";
}

// A message takes the place of the last one on its `topic`, and no text removes that.
export function say(topic, text = "", fault = false) {
  byId(`about-${topic}`)?.remove();
  if (!text) return;
  const close = element("button", { textContent: "×", ariaLabel: "Dismiss", onclick: () => say(topic) });
  byId("messages").append(element("div", { id: `about-${topic}`, className: fault ? "fault" : "" }, text, close));
}

const token = new URLSearchParams(location.search).get("token") ?? "";

// An error has the `status` of the server's answer, or 0 if there was none.
export async function call(name, given = {}) {
  const headers = { "Content-Type": "application/json", "X-Token": token };
  let response, answer;
  try {
    response = await fetch(`api/${name}`, { method: "POST", headers, body: JSON.stringify(given) });
    answer = await response.json();
  } catch {
    throw Object.assign(new Error("The server does not answer."), { status: 0 });
  }
  if (!response.ok) throw Object.assign(new Error(answer.error), { status: response.status });
  return answer;
}

// As `call`, but the last few answers are kept, so that a flick between two pictures is instant.
const kept = new Map();
export async function look(name, given) {
  const key = JSON.stringify([name, given, shared.status.results]);
  if (!kept.has(key)) kept.set(key, await call(name, given));
  if (kept.size > 12) kept.delete(kept.keys().next().value);
  return kept.get(key) ?? call(name, given);
}

// A function that runs `work`. Calls that come while it runs are served by one more run, so a drag never lags.
let busy = 0;
export function latest(work, failed = (error) => say("fault", error.message, true)) {
  let [running, wanted] = [false, false];
  return async () => {
    wanted = true;
    if (running) return;
    running = true;
    document.body.ariaBusy = String(++busy > 0);
    while (wanted) {
      wanted = false;
      await work().catch(failed);
    }
    running = false;
    document.body.ariaBusy = String(--busy > 0);
  };
}

// A listener that shows the user whatever goes wrong in `work`.
export const guarded = (topic, work) => async (...given) => {
  try {
    await work(...given);
  } catch (error) {
    say(topic, error.message, true);
  }
};

// Linear between ascending [x, y] points, and level beyond them.
export function interpolate(x, points) {
  const after = points.findIndex((point) => point[0] > x);
  if (after <= 0) return points.at(after)[1];
  const [[x0, y0], [x1, y1]] = [points[after - 1], points[after]];
  return y0 + ((x - x0) / (x1 - x0)) * (y1 - y0);
}

export const ascending = (points) => [...points].sort((one, other) => one[0] - other[0]);
export const rounded = (value, places) => Number(value.toFixed(places));
export const nearest = (items, distance) => items.reduce((best, each) => (distance(each) < distance(best) ? each : best), items[0]);

// What the mouse does now. With no `text`, it only moves the view.
export function hint(text) {
  const moving = "Scroll to zoom, drag to pan, Shift-drag for a box. Over an axis, they move that axis alone.";
  byId("hint").textContent = byId("hint").title = text || moving;
}

// The footer, from [label, value, decimals, unit] entries. Those with no value are left out.
export function read(entries) {
  const known = entries.filter(([, value]) => Number.isFinite(value));
  const words = known.map(([label, value, places, unit = ""]) => `${label} ${places === null ? Number(value.toPrecision(4)) : rounded(value, places).toFixed(places)}${unit}`);
  byId("readout").textContent = words.join("   ");
}
