// A slider and a box for each quantity, and a tick for each switch.

import { element, setText, symbol } from "./dom";
import { pretty, typed } from "./format";
import { type Parameter, type Quantity, type Switch, type Values, read, valueOf } from "./parameters";

export interface Control {
  root: HTMLElement;
  show(values: Values): void;
}

/** `undefined` makes a quantity follow its leader again. */
export type Change = (key: string, value: number | undefined) => void;

const NOTCHES_PER_DECADE = 20;

function quantityControl(quantity: Quantity, change: Change): Control {
  const { key, name, unit, follows } = quantity;
  const notch = (value: number) => Math.round(NOTCHES_PER_DECADE * Math.log10(value));
  const [lowest, highest] = quantity.slider.map(notch) as [number, number];
  // Zero has a notch of its own, left of the logarithmic scale.
  const [min, max] = [String(quantity.zero ? lowest - 1 : lowest), String(highest)];
  const slider = element("input", { type: "range", id: `${key}-slider`, min, max, ariaLabel: name });
  const box = element("input", { type: "text", id: `${key}-box`, autocomplete: "off", spellcheck: false });
  const mistake = element("p", { className: "mistake", id: `${key}-mistake`, role: "alert" });
  const meaning = element("p", { className: "meaning", id: `${key}-meaning` }, quantity.meaning);
  const tie = element("input", { type: "checkbox", id: `${key}-follows` });
  box.setAttribute("aria-describedby", `${meaning.id} ${mistake.id}`);
  let shown = NaN;

  const complain = (text: string) => {
    setText(mistake, text);
    box.ariaInvalid = String(text !== "");
  };
  slider.oninput = () => {
    const at = slider.valueAsNumber;
    const value = Number((10 ** (at / NOTCHES_PER_DECADE)).toPrecision(2));
    change(key, at < lowest ? 0 : Math.min(value, quantity.most ?? Infinity));
  };
  box.onchange = () => {
    const value = read(quantity, box.value);
    if (typeof value === "string") complain(`${value}. The figure still has ${pretty(shown)}.`);
    else change(key, value);
  };
  tie.onchange = () => change(key, tie.checked ? undefined : shown);

  const label = element("label", { htmlFor: box.id }, `${name} `, element("i", {}, symbol(quantity.symbol)));
  const root = element(
    "div",
    { className: "control" },
    label,
    box,
    element("span", { className: "unit" }, unit),
    slider,
    meaning,
  );
  if (follows) root.append(element("label", { className: "tie" }, tie, follows.label));
  root.append(mistake);
  return {
    root,
    show(values) {
      const [value, isTied] = [valueOf(quantity, values), !(key in values)];
      // Most controls stay as they are, and touching them would cost a layout.
      const isSame = value === shown && box.value === typed(value) && isTied === root.classList.contains("following");
      if (isSame && !mistake.textContent) return;
      shown = value;
      box.value = typed(shown);
      slider.valueAsNumber = shown > 0 ? Math.max(notch(shown), lowest) : lowest - 1;
      slider.ariaValueText = `${typed(shown)} ${unit}`;
      tie.checked = isTied;
      root.classList.toggle("following", tie.checked);
      complain("");
    },
  };
}

function switchControl({ key, name, meaning }: Switch, change: Change): Control {
  const tick = element("input", { type: "checkbox", id: `${key}-switch` });
  tick.onchange = () => change(key, Number(tick.checked));
  const parts = [element("label", {}, tick, name), element("p", { className: "meaning" }, symbol(meaning))];
  return {
    root: element("div", { className: "switch" }, ...parts),
    show: (values) => (tick.checked = values[key] === 1),
  };
}

export function control(parameter: Parameter, change: Change): Control {
  return parameter.kind === "switch" ? switchControl(parameter, change) : quantityControl(parameter, change);
}
