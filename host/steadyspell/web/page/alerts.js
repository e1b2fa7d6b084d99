// The header and the banners: calls, technical alerts, and the loss of the device.

import { attempt } from "./api.js";
import { byId, make, setText } from "./dom.js";
import { ring } from "./sound.js";

const GO_AND_CHECK = "Calls for help will not reach this page. Please go and check.";

let status = null;
let lost = false;
let silenced = false;
let drawn = "";

export function showStatus(fresh) {
  status = fresh;
  lost = false;
  draw();
}

export function showLost() {
  lost = true;
  draw();
}

function outage() {
  if (lost) return { kind: "lost", title: "Connection to the bed lost", text: GO_AND_CHECK };
  if (!status.running) return { kind: "lost", title: "The communicator has stopped", text: GO_AND_CHECK };
  return null;
}

// A call stays up through an outage: nobody has answered it.
function alarms() {
  return (status?.alarms ?? []).map(({ kind, reason }) => ({
    kind,
    title: kind === "call" ? `\u2068${status.name}\u2069 is calling` : "The communicator needs attention",
    text: kind === "call" ? "Acknowledge to show them that you are coming." : reason,
  }));
}

function headline(down) {
  if (down) return ["bad", lost ? "Not connected" : "Stopped"];
  if (status.problem) return ["warn", "Cannot type just now"];
  if (status.advice) return ["warn", "Check the EEG"];
  if (status.screen === "asleep") return ["good", "Resting"];
  if (status.screen === "carer") return ["warn", "Paused at the bed"];
  return ["good", "Connected"];
}

function silence() {
  silenced = true;
  draw();
}

function banner({ kind, title, text }) {
  const element = make("div", { className: `alert ${kind}` }, make("h2", {}, title), make("p", {}, text));
  const acknowledge = () => attempt("POST", "/api/acknowledge", {});
  if (kind !== "lost") element.append(make("button", { onclick: acknowledge }, "Acknowledge"));
  else if (!silenced) element.append(make("button", { onclick: silence }, "Silence"));
  return element;
}

function draw() {
  const down = outage();
  if (!down) silenced = false;
  const alerts = [...alarms(), ...(down ? [down] : [])];
  const [tone, words] = headline(down);
  const name = status?.name ?? "steadyspell";
  setText(byId("name"), name);
  setText(byId("state"), words);
  byId("state").className = `dot ${tone}`;
  document.body.classList.toggle("lost", Boolean(down));
  document.title = alerts.length ? `⚠ ${alerts[0].title}` : name;
  if (silenced || !alerts.length) ring(null);
  else ring(alerts.some(({ kind }) => kind === "call") ? "call" : "technical");

  const wanted = JSON.stringify([alerts, silenced]);
  if (wanted !== drawn) byId("alerts").replaceChildren(...alerts.map(banner));
  drawn = wanted;
}
