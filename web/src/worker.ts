// Runs the library beside the page, which so stays responsive.

import init, * as photism from "photism";

import type { Call } from "./call";

/** A table's names, and its columns one after another. One buffer crosses to the page faster than many. */
export interface Packed {
  names: string[];
  values: Float64Array;
}

export type Reply = { tables: Packed[] } | { error: string };

const started = init();

function run({ name, options, state }: Call): photism.Table[] {
  // The library checks what it is given.
  if (name === "pdr") return photism.pdr_with_summary(options as never);
  return [name === "evolve" ? photism.evolve(state as photism.States, options) : photism[name](options as never)];
}

function pack(table: photism.Table): Packed {
  const columns = Object.values(table);
  const rows = columns[0]?.length ?? 0;
  const values = new Float64Array(rows * columns.length);
  columns.forEach((column, i) => values.set(column, i * rows));
  return { names: Object.keys(table), values };
}

self.onmessage = async ({ data }: MessageEvent<Call>): Promise<void> => {
  try {
    await started.catch((cause: unknown) => {
      throw new Error(`the model did not load. It needs WebAssembly with SIMD (${cause})`);
    });
    const tables = run(data).map(pack);
    self.postMessage({ tables } satisfies Reply, { transfer: tables.map(({ values }) => values.buffer) });
  } catch (error) {
    self.postMessage({ error: error instanceof Error ? error.message : String(error) } satisfies Reply);
  }
};
