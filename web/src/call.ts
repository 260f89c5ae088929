// A call of the library, and the command that gives the same table.

import { typed } from "./format";

/** Those that are `undefined` are left at their defaults. */
export type Options = Record<string, number | string | string[] | true | undefined>;

export interface Call {
  name: "equilibrium" | "pdr" | "cooling" | "evolve";
  options: Options;
  /** The state that `evolve` starts from. */
  state?: Record<string, number | undefined>;
}

export function command({ name, options, state }: Call): string {
  const flags = Object.entries(options).flatMap(([key, value]) => {
    if (value === undefined) return [];
    const flag = `--${key.replaceAll("_", "-")}`;
    if (value === true) return [flag];
    return [value].flat().flatMap((item) => [flag, typeof item === "number" ? typed(item) : item]);
  });
  if (!state) return ["photism", name, ...flags].join(" ");
  const columns = Object.entries(state).flatMap(([key, value]) => (value === undefined ? [] : [[key, typed(value)]]));
  const [header, row] = [0, 1].map((part) => columns.map((column) => column[part]).join(","));
  return `printf '${header}\\n${row}\\n' > state.csv\n${["photism", name, "state.csv", ...flags].join(" ")}`;
}
