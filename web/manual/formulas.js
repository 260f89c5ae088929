// Reads a JSON list of [TeX, whether it is displayed], and prints the list of their HTML. A bad formula is an error.
import { json } from "node:stream/consumers";

import katex from "katex";

const formulas = /** @type {[string, boolean][]} */ (await json(process.stdin));
const rendered = formulas.map(([tex, displayMode]) => {
  try {
    return katex.renderToString(tex, { displayMode, strict: "error" });
  } catch (error) {
    console.error(`${error instanceof Error ? error.message : error}\nin the formula: ${tex}`);
    process.exit(1);
  }
});
console.log(JSON.stringify(rendered));
