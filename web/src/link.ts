// The page's state in its address: `#view=pdr&n=1000&chi=100&pin.n=100&pin.chi=1`.

import { quoted, typed } from "./format";
import { type Values, defaults, read } from "./parameters";
import { VIEWS, type View } from "./views";

export interface State {
  view: View;
  values: Values;
  pinned?: Values;
}

const PIN = "pin.";

/** Defaults are spelled out too, so that a link outlives a change to them. */
export function toFragment({ view, values, pinned }: State): string {
  const pairs = (prefix: string, given: Values) =>
    Object.entries(given).map(([key, value]) => `${prefix}${key}=${typed(value)}`);
  return [`#view=${view.key}`, ...pairs("", values), ...pairs(PIN, pinned ?? {})].join("&");
}

/** The state that a link gives; if it is broken, the defaults and what is wrong. */
export function fromFragment(fragment: string): { state: State; mistake?: string } {
  const pairs = new URLSearchParams(fragment.replace(/^#/, ""));
  const wanted = pairs.get("view") ?? VIEWS[0].key;
  const view = VIEWS.find(({ key }) => key === wanted) ?? VIEWS[0];
  const broken = (mistake: string) => ({ state: { view, values: defaults(view.parameters) }, mistake });
  if (view.key !== wanted) return broken(`there is no view ${quoted(wanted)}`);

  const state: State = { view, values: defaults(view.parameters) };
  for (const [name, text] of pairs) {
    if (pairs.getAll(name).length > 1) return broken(`${quoted(name)} is given twice`);
    if (name === "view") continue;
    const parameter = view.parameters.find(({ key }) => name === key || name === PIN + key);
    if (!parameter) return broken(`this view has no parameter ${quoted(name)}`);
    const value = read(parameter, text);
    if (typeof value === "string") return broken(`${name}: ${value}`);
    (name.startsWith(PIN) ? (state.pinned ??= defaults(view.parameters)) : state.values)[parameter.key] = value;
  }
  return { state };
}

/** In ms. Browsers are slow to change the address and refuse to do so often, so it changes when the user rests. */
const REST = 250;
let resting: number | undefined;

export function showInAddress(fragment: string): void {
  const shown = location.hash;
  window.clearTimeout(resting);
  resting = window.setTimeout(() => {
    // The user may have gone to another address meanwhile.
    if (location.hash === shown && shown !== fragment) history.replaceState(null, "", fragment);
  }, REST);
}
