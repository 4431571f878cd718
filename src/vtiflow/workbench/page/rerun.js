// The dialogue that says what would run again, runs it, and shows how it goes.
import { byId, call, guarded, latest, offer, on, say, shared } from "./common.js";
import * as edits from "./edits.js";

const ENDINGS = {
  finished: "The run has finished. Under Sections, press F to flick between its result and the one before.",
  failed: "The run failed. Your tables are saved, and the results from before are kept.",
  stopped: "The run was stopped. Your tables are saved, and the next run goes on from where it was.",
};
let wasRunning = false;

function tell(state, log = "") {
  byId("run-state").textContent = state;
  byId("run-log").textContent = log;
}

const plan = latest(async () => {
  byId("run-start").disabled = byId("progress").hidden = true;
  tell("Finding out what would run…");
  await edits.save();
  const { command, rules, code } = await call("plan", { until: byId("until").value });
  byId("command").textContent = command;
  Object.assign(byId("run-code"), { hidden: !code.length, textContent: `This case runs code of its own: ${code.join("; ")}` });
  const reasons = rules.map(([rule, why]) => `${rule.padEnd(30)} ${why}`).join("\n");
  tell(rules.length ? "This command would run the rules below, and any that their results call for." : "The results are up to date.", reasons);
  byId("run-start").disabled = !rules.length;
}, (error) => tell("Nothing can be run.", error.message));

on("status", () => {
  const { state, lines, share } = shared.status.run;
  const running = state === "running";
  byId("rerun").textContent = running ? `Running, ${Math.round(100 * share)}%` : "Rerun…";
  byId("run-stop").hidden = !running;
  byId("until").disabled = running;
  if (running || wasRunning) {
    tell(ENDINGS[state] ?? "Running. You can close this, and go on looking.", lines.join("\n"));
    byId("run-log").scrollTop = byId("run-log").scrollHeight;
    Object.assign(byId("progress"), { hidden: false, value: share });
    byId("run-start").disabled = true;
    const cause = state === "failed" ? lines.slice(lines.findLastIndex((line) => line.startsWith("error: "))) : [];
    say("run", running ? "" : [ENDINGS[state], ...cause].join("\n"), state !== "finished");
  }
  wasRunning = running;
});

byId("rerun").onclick = () => {
  byId("run").showModal();
  offer(byId("until"), shared.overview.stages.map((stage) => [stage, stage]), shared.status.until);
  if (!wasRunning) plan();
};
byId("until").onchange = plan;
byId("run-start").onclick = guarded("run", async () => {
  byId("run-start").disabled = true;
  const status = await call("run", { until: byId("until").value }).catch((error) => tell("Nothing can be run.", error.message));
  if (!status) return;
  wasRunning = true;
  edits.follow(status);
});
byId("run-stop").onclick = guarded("run", () => call("stop"));
byId("run-close").onclick = () => byId("run").close();
