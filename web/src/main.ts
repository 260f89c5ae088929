// The page: its state, and the way from a change to a new figure.

import { type Control, control } from "./controls";
import { byId, element, setText } from "./dom";
import { Figure, type Result } from "./figure";
import { type State, fromFragment, showInAddress, toFragment } from "./link";
import { type Values, defaults, untested } from "./parameters";
import { Solver, unpack } from "./solver";
import { followTheme } from "./theme";
import { VIEWS, type View } from "./views";

/** A table and its summary are worked out side by side. */
const solvers = [new Solver(), new Solver()];
/** Work that takes longer than this, in ms, dims the figure. */
const SLOW = 400;
/** Each view keeps its state while another is shown. */
const remembered = new Map<View, State>();
let state: State;
let figure: Figure | undefined;
let controls: Control[] = [];
let pinnedResult: Result | undefined;
let isSolving = false;
/** What was wrong with the link, until the user changes something. */
let linkMistake = "";

async function solve(view: View, values: Values): Promise<Result | string | undefined> {
  const replies = await Promise.all(view.calls(values).map((call, i) => solvers[i]?.solve(call)));
  const tables = [];
  for (const reply of replies) {
    if (!reply || "error" in reply) return reply?.error;
    tables.push(...reply.tables.map(unpack));
  }
  const [table = {}, summary = {}] = tables;
  return { values, table, summary };
}

/** Draws the latest state. Those that come and go while the worker is busy are skipped. */
async function refresh(): Promise<void> {
  if (isSolving) return solvers.forEach((solver) => solver.abandon());
  isSolving = true;
  byId("figure").ariaBusy = "true";
  for (let wanted: State | undefined; wanted !== state;) {
    wanted = state;
    const { view, values, pinned } = wanted;
    const dimming = setTimeout(() => byId("figure").classList.add("slow"), SLOW);
    const old = pinned && (pinnedResult?.values === pinned ? pinnedResult : await solve(view, pinned));
    const result = await solve(view, values);
    clearTimeout(dimming);
    byId("figure").classList.remove("slow");
    if (figure?.view !== view || result === undefined) continue;
    pinnedResult = typeof old === "object" ? old : undefined;
    const failed = typeof result === "string";
    if (!failed) figure.show(result, pinnedResult);
    const failure = failed ? `No result: ${result}.` : typeof old === "string" ? `No pinned result: ${old}.` : "";
    setText(byId("error"), failure || linkMistake);
    byId("figure").classList.toggle("stale", failed);
    for (const id of ["pin", "csv", "png", "copy"]) byId(id).toggleAttribute("disabled", failed);
  }
  byId("figure").ariaBusy = "false";
  isSolving = false;
}

function openView(view: View): void {
  figure?.destroy();
  figure = new Figure(view);
  document.title = `${view.name} · Photism`;
  const change = (key: string, value: number | undefined) => {
    const pairs = Object.entries({ ...state.values, [key]: value });
    choose({
      ...state,
      values: Object.fromEntries(pairs.filter((pair): pair is [string, number] => pair[1] !== undefined)),
    });
  };
  controls = view.parameters.map((parameter) => control(parameter, change));
  byId("controls").replaceChildren(...controls.map(({ root }) => root));
  const preset = ([name, changes]: [string, Values]) =>
    element(
      "button",
      { type: "button", onclick: () => choose({ ...state, values: { ...defaults(view.parameters), ...changes } }) },
      name,
    );
  byId("presets").replaceChildren(...Object.entries(view.presets).map(preset));
  tabs.forEach((tab, i) => (tab.ariaCurrent = VIEWS[i] === view ? "page" : null));
}

function show(next: State): void {
  state = next;
  remembered.set(state.view, state);
  if (figure?.view !== state.view) openView(state.view);
  void refresh();
  for (const each of controls) each.show(state.values);
  const beyond = untested(state.view.parameters, state.values);
  setText(byId("warning"), beyond.length ? `Outside the range that the paper tested: ${beyond.join(", ")}.` : "");
  byId("unpin").hidden = !state.pinned;
}

function choose(next: State): void {
  linkMistake = "";
  show(next);
  showInAddress(toFragment(next));
}

function followLink(): void {
  const { state: linked, mistake } = fromFragment(location.hash);
  linkMistake = mistake ? `This link is broken, so the defaults are shown: ${mistake}.` : "";
  show(linked);
}

/** Makes a button copy some text. Where the clipboard is closed to the page, the text is offered for copying. */
function copies(id: string, text: () => string): void {
  const button = byId(id);
  const label = button.textContent;
  button.onclick = async () => {
    try {
      await navigator.clipboard.writeText(text());
      button.textContent = "Copied";
      setTimeout(() => (button.textContent = label), 1500);
    } catch {
      window.prompt("Copy this:", text());
    }
  };
}

const tabs = VIEWS.map((view) => {
  const onclick = () => choose(remembered.get(view) ?? { view, values: defaults(view.parameters) });
  return element("button", { type: "button", onclick }, view.name);
});
byId("views").append(...tabs);
byId("pin").onclick = () => choose({ ...state, pinned: state.values });
byId("unpin").onclick = () => {
  choose({ ...state, pinned: undefined });
  byId("pin").focus();
};
byId("csv").onclick = () => figure?.saveTable();
byId("png").onclick = () => figure?.savePicture();
copies("link", () => new URL(toFragment(state), location.href).href);
copies("copy", () => byId("command").textContent ?? "");
followTheme(byId("theme"), () => figure?.redraw());
window.onhashchange = followLink;
followLink();
