// The page as a whole: its tabs, the controls that they share, and the watch on the server.
import { byId, call, emit, goTo, guarded, hint, on, read, say, shared } from "./common.js";
import * as edits from "./edits.js";
import gathers from "./gathers.js";
import "./rerun.js";
import sections from "./sections.js";
import velocities from "./velocities.js";

const VIEWS = { gathers, velocities, sections };
const WATCH_MS = 1500;
const KEPT = "Your unsaved edits are kept in this browser.";
let view = null;
let drawnFor = ""; // the results and the tables that the view was last drawn from

function open(name) {
  view = VIEWS[name];
  read([]);
  hint();
  for (const each of Object.keys(VIEWS)) {
    byId(each).hidden = each !== name;
    byId(`tab-${each}`).ariaSelected = String(each === name);
  }
  shared.display = view.display = { clip: 98.5, colours: "gray_r", wiggles: false, ...view.display };
  for (const id of ["clip", "colours", "gain"]) byId(id).value = view.display[id];
  byId("wiggles").value = view.display.wiggles ? "yes" : "";
  refresh();
}

function showControls() {
  const [tables, { obstacle }] = [edits.unsaved(), shared.status];
  byId("cdp").value = shared.cdp;
  byId("unsaved").textContent = tables.length ? `Unsaved: ${tables.join(", ").replaceAll("_", " ")}` : "";
  byId("save").disabled = byId("discard").disabled = !tables.length;
  byId("undo").disabled = !edits.canUndo();
  byId("redo").disabled = !edits.canRedo();
  for (const control of [byId("rerun"), ...document.querySelectorAll(".edits")]) Object.assign(control, { disabled: Boolean(obstacle), title: obstacle });
  byId(view.automatic.button).hidden = !shared.status.tables[view.automatic.table()]?.given;
}

function refresh() {
  if (!view) return;
  showControls();
  const lacking = view.lacks(shared.overview);
  if (lacking) view.panels.forEach((panel) => panel.blank(lacking));
  else view.draw();
}

async function survey() {
  const { name, verdict, cdps, cdp_step: step } = (shared.overview = await call("overview"));
  document.title = `${name} · vtiflow`;
  byId("name").textContent = name;
  Object.assign(byId("cdp"), { min: cdps[0], max: cdps[1], step: Math.max(Math.round(step), 1) });
  Object.assign(byId("verdict"), { hidden: !verdict, className: verdict?.status, textContent: `Verdict: ${verdict?.status}` });
  byId("verdict").onclick = () => say("verdict", [`Verdict: ${verdict.status}.`, ...verdict.reasons].join("\n"));
}

// A run replaces its files one by one, so the view waits for its end.
let obstacle = "";
on("status", guarded("fault", async () => {
  const { results, tables, run } = shared.status;
  const now = JSON.stringify([results, tables, run.state, shared.status.obstacle]);
  if (obstacle !== shared.status.obstacle) say("obstacle", (obstacle = shared.status.obstacle));
  if (now === drawnFor || run.state === "running" || !view) return;
  drawnFor = now;
  await survey();
  refresh();
}));

async function watch() {
  try {
    const known = shared.status;
    const status = await call("status");
    if (shared.status === known) edits.follow(status); // or else a save has given a later one
    say("server");
    await edits.recover();
  } catch (error) {
    if (error.status === 403) {
      edits.letGo();
      return say("server", `The workbench was started again, with a new address. ${KEPT} Open that address to get them back.`, true);
    }
    const advice = `The server has stopped, or cannot be reached. ${KEPT} Start vtiflow view again, on the same port, and open the address that it prints.`;
    say("server", error.status ? error.message : advice, true);
  }
  setTimeout(watch, WATCH_MS);
}

const save = guarded("save", edits.save);

function pressKey(event) {
  const key = event.key.toLowerCase();
  const isCommand = event.ctrlKey || event.metaKey;
  const types = event.target.matches("select, input:not([type=checkbox])");
  const plain = { arrowleft: () => view.step(-1), arrowright: () => view.step(1), f: view.flick };
  const action = isCommand ? { s: save, z: event.shiftKey ? edits.redo : edits.undo, y: edits.redo }[key] : plain[key];
  if (!action || byId("run").open || (types && !(isCommand && key === "s"))) return;
  event.preventDefault();
  action();
}

function listen() {
  for (const [name, each] of Object.entries(VIEWS)) {
    byId(`tab-${name}`).onclick = () => open(name);
    byId(each.automatic.button).onclick = guarded("save", () => edits.release(each.automatic.table()));
  }
  for (const id of ["clip", "colours", "gain", "wiggles"]) {
    byId(id).onchange = () => {
      const [clip, colours, gain, wiggles] = ["clip", "colours", "gain", "wiggles"].map((each) => byId(each).value);
      Object.assign(shared.display, { clip: Math.min(Math.max(Number(clip), 50), 100), colours, gain, wiggles: Boolean(wiggles) });
      refresh();
    };
  }
  byId("cdp").onchange = () => goTo(Number(byId("cdp").value));
  byId("whole").onclick = () => {
    for (const panel of view.panels) panel.view = { x: null, y: null };
    refresh();
  };
  for (const [id, action] of Object.entries({ save, undo: edits.undo, redo: edits.redo, discard: edits.discard })) byId(id).onclick = action;
  for (const name of ["place", "edit"]) on(name, refresh);
  const sizes = new ResizeObserver(refresh);
  for (const panels of document.querySelectorAll(".panels")) sizes.observe(panels);
  // After a choice from a list, or a press on a panel, the keys are the view's again.
  addEventListener("change", ({ target }) => target.matches("main select") && target.blur());
  addEventListener("pointerdown", ({ target }) => target.closest(".panel") && document.activeElement.blur(), { capture: true });
  addEventListener("keydown", pressKey);
  addEventListener("beforeunload", (event) => edits.unsaved().length && event.preventDefault());
}

guarded("server", async () => {
  edits.holdDraft();
  shared.status = await call("status");
  await survey();
  const [first, last] = shared.overview.cdps;
  goTo((first + last) / 2);
  listen();
  open(sections.lacks(shared.overview) ? "gathers" : "sections");
  emit("status");
  watch();
})();
