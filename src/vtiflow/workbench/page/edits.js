// The tables as they are on disk, the edits that lie over them, and undo.
//
// A table is a map from a key, such as a CDP, to its rows, and an edit gives a key other rows. So edits still
// apply when the file has changed under them. Unsaved ones are also kept in the browser's storage.
import { call, emit, say, shared } from "./common.js";

const BY_TRACE = ["first_breaks", "trace_edits"]; // these are long, so they are read a gather at a time
const onDisk = {};
let pending = {};
const [done, undone] = [[], []];
const drafts = () => `vtiflow ${JSON.stringify(shared.overview.folder)} `;
const ownDraft = crypto.randomUUID();

const text = JSON.stringify;
const saved = (table, key) => onDisk[table]?.rows.get(text(key)) ?? [];
export const rows = (table, key) => pending[table]?.[text(key)] ?? saved(table, key);
export const unsaved = () => Object.keys(pending).filter((table) => Object.keys(pending[table]).length);
export const canUndo = () => done.length > 0;
export const canRedo = () => undone.length > 0;

// Every [key, rows] of a table that has any rows.
export function entries(table) {
  const keys = new Set([...(onDisk[table]?.rows.keys() ?? []), ...Object.keys(pending[table] ?? {})]);
  return [...keys].map((key) => JSON.parse(key)).map((key) => [key, rows(table, key)]).filter(([, own]) => own.length);
}

// Read a table again if it has changed, or read those `records` of it that are not yet here.
export async function load(table, records = null) {
  if (!(table in shared.status.tables)) return;
  const held = onDisk[table]?.version === shared.status.tables[table].version ? onDisk[table] : null;
  if (held && (records ?? []).every((record) => held.records.has(record))) return;
  const { version, changes } = await call("table", { name: table, records });
  if (onDisk[table]?.version !== version) onDisk[table] = { version, rows: new Map(), records: new Set() };
  for (const { key, rows: own } of changes) onDisk[table].rows.set(text(key), own);
  for (const record of records ?? []) onDisk[table].records.add(record);
}

function keep() {
  try {
    if (unsaved().length) localStorage.setItem(drafts() + ownDraft, text(pending));
    else localStorage.removeItem(drafts() + ownDraft);
  } catch {
    say("storage", "The browser cannot keep a copy of your unsaved edits. Save them before you leave this page.", true);
  }
  emit("edit");
}

// Make [table, key, rows] changes, and return those that would reverse them.
function apply(changes) {
  const reverse = changes.map(([table, key]) => [table, key, rows(table, key)]);
  for (const [table, key, own] of changes) {
    (pending[table] ??= {})[text(key)] = own;
    const isKnown = onDisk[table] && (!BY_TRACE.includes(table) || onDisk[table].records.has(key[0]));
    if (isKnown && text(own) === text(saved(table, key))) delete pending[table][text(key)];
  }
  return reverse;
}

// One step of the user's, which one undo takes back.
export function change(changes) {
  if (shared.status.obstacle) return say("save", shared.status.obstacle, true);
  if (!changes.length) return;
  done.push(apply(changes));
  undone.length = 0;
  keep();
}

function step(from, to) {
  if (from.length) to.push(apply(from.pop()));
  keep();
}
export const undo = () => step(done, undone);
export const redo = () => step(undone, done);

const listed = (edits) => Object.entries(edits).flatMap(([table, own]) => Object.entries(own).map(([key, each]) => [table, JSON.parse(key), each]));

export function discard() {
  done.push(listed(pending));
  pending = {};
  keep();
}

// Take the server's `status`. The user is told if a table has changed under edits that are not saved.
export function follow(status) {
  const changed = unsaved().filter((table) => shared.status && shared.status.tables[table].version !== status.tables[table].version);
  if (changed.length) {
    const names = changed.map((table) => `${table}.csv`).join(" and ");
    say("disk", `${names} changed on disk: in another tab, an editor or a run. Your unsaved edits now lie over the new table. Look them over, then save to keep both. What they replace goes to edits/history.`, true);
  }
  shared.status = status;
  emit("status");
}

export async function save() {
  if (!unsaved().length) return;
  const sent = structuredClone(pending);
  const asEdit = (table) => ({
    version: shared.status.tables[table].version,
    changes: listed({ [table]: sent[table] }).map(([, key, own]) => ({ key, rows: own })),
  });
  const tables = unsaved();
  const answer = await call("save", { edits: Object.fromEntries(tables.map((table) => [table, asEdit(table)])) }).catch(async (error) => {
    if (error.status === 409) follow(await call("status"));
    throw error;
  });
  // An edit that was made while the server saved is still unsaved.
  for (const [table, key, own] of listed(sent)) {
    onDisk[table]?.rows.set(text(key), own);
    if (text(pending[table]?.[text(key)]) === text(own)) delete pending[table][text(key)];
  }
  shared.status = answer;
  for (const topic of ["disk", "draft"]) say(topic);
  const files = tables.map((table) => answer.tables[table].given).join(", ");
  say("save", [`Saved ${files}, and named in ${answer.case}.`, ...answer.warnings].join("\n"), answer.warnings.length > 0);
  keep();
  emit("status");
}

export async function release(table) {
  const file = shared.status.tables[table].given;
  follow(await call("release", { name: table }));
  say("save", `The case no longer names ${file}, so the next run decides for itself. The file is kept.`);
}

// While a page is open it holds a lock, by which other pages know that its draft is not theirs to take.
export let letGo;
export const holdDraft = () => navigator.locks.request(ownDraft, () => new Promise((resolve) => (letGo = resolve)));

// Take over the unsaved edits of a page that was closed, or that lost its server.
export async function recover() {
  for (const name of Object.keys(localStorage).filter((each) => each.startsWith(drafts()))) {
    await navigator.locks.request(name.slice(drafts().length), { ifAvailable: true }, (lock) => {
      const draft = lock && localStorage.getItem(name);
      if (!draft || unsaved().length || shared.status.obstacle) return;
      change(listed(JSON.parse(draft)));
      localStorage.removeItem(name);
      say("draft", "Edits that an earlier page left unsaved are back. Save them, or discard them.");
    });
  }
}
