import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

import { buildSync } from "esbuild";

import { cooling, equilibrium, evolve, pdr, pdr_with_summary, rates, simd } from "../../crates/wasm/node.js";
import { assertSameTable, inFolder, tableOf } from "./program.js";

const states = { n_H: [0.1, 30, 1e4], T: Float32Array.of(1e6, 8000, 20), x_HII: [1, 0.01, 0], chi_PE: 2 };
const csv = "printf 'n_H,T,x_HII,chi_PE\\n0.1,1e6,1,2\\n30,8000,0.01,2\\n1e4,20,0,2\\n' > s.csv\n";

test("each function gives the program's table, on vectors", () => {
  assert.equal(simd(), "simd128");
  const pairs = [
    [rates(states), "rates s.csv"],
    [evolve(states, { dt: "3 kyr", steps: 2 }), "evolve s.csv --dt 3kyr --steps 2"],
    [equilibrium({ n: [1, 100], chi: "1.7 Habing,10", shielded: true }), "equilibrium --n 1,100 --chi 1,10 --shielded"],
    [equilibrium({ two_phase: true, z: 0.1 }), "equilibrium --two-phase --z 0.1"],
    [
      pdr({ n: 100, chi: 10, xi_cr: 5e-16, set: { h2_lines: false } }),
      "pdr --n 100 --chi 10 --xi-cr 5e-16 --set h2_lines=false",
    ],
    [pdr_with_summary({ n: 1e3, set: { x_O: 1e-4 } })[1], "pdr --n 1e3 --set x_O=1e-4 --summary"],
    [cooling(), "cooling"],
  ];
  for (const [table, command] of pairs) assertSameTable(table, tableOf(`${csv}photism ${command}`));
});

test("unknown columns are passed through, with a warning", (context) => {
  const warn = context.mock.method(console, "warn", () => undefined);
  const track = evolve({ n_H: [1, 2], T: 100, name: ["a", "b"] }, { dt: "1 yr", track: true });
  assert.deepEqual(track.name, ["a", "a", "b", "b"]);
  assert.match(warn.mock.calls[0].arguments[0], /"name" is unknown/);
});

test("errors name the bad value", () => {
  const cases = [
    [() => rates({ n_H: [1, -2], T: 100 }), /state 1: n_H is -2/],
    [() => rates({ n_H: [1, "two"], T: 100 }), /n_H\[1\]: "two" is not a number/],
    [() => rates({ n_H: [1, 2], T: [1, 2, 3] }), /T has 3 values for 2 states/],
    [() => rates({ n_H: 1 }), /needs the column T/],
    [() => rates(null), /states: null/],
    [() => evolve(states, { dt: 3 }), /dt: 3.0 has no unit/],
    [() => evolve(states, { dt: "1 Myr", set: "max_substeps=2" }), /state \d: .*max_substeps/],
    [() => pdr({ n: 100, chi: NaN }), /chi: NaN/],
    [() => pdr({ n: 100, xi_CR: 1 }), /did you mean `xi_cr`/],
    [() => pdr({ n: 100, cells: 2.5 }), /cells: 2.5/],
    [() => pdr(), /needs the option n/],
    [() => cooling({ set: { h2_formation: "fast" } }), /h2_formation=fast: it must be temperature or constant/],
    [() => cooling({ columns: ["lambda"] }), /did you mean `Lambda`/],
  ];
  for (const [call, message] of cases) assert.throws(call, message);
});

test("the packed package works in Node and in a bundler, and has types", () =>
  inFolder((cwd) => {
    const run = (program, ...words) => execFileSync(program, words, { cwd, encoding: "utf8", stdio: "pipe" }).trim();
    const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));
    writeFileSync(join(cwd, "package.json"), '{ "type": "module" }');
    const archive = run("npm", "pack", "--ignore-scripts", path("../../crates/wasm"));
    run("npm", "install", "--offline", "--no-audit", `./${archive}`);
    const script = 'import init, { pdr } from "photism"; await init(); console.log(pdr({ n: 100 }).T[0].toFixed(0));';
    for (const name of ["use.js", "use.ts"]) writeFileSync(join(cwd, name), script);
    assert.equal(run("node", "use.js"), "63");
    run(path("../node_modules/.bin/tsc"), "--strict", "--noEmit", "--module", "nodenext", "use.ts");

    // Bundled for a browser, the module is fetched from beside the script.
    buildSync({ absWorkingDir: cwd, entryPoints: ["use.js"], bundle: true, format: "esm", outfile: "out/use.js" });
    copyFileSync(join(cwd, "node_modules/photism/pkg/photism_bg.wasm"), join(cwd, "out/photism_bg.wasm"));
    const fetchFile = `import { readFileSync } from "node:fs";
      globalThis.fetch = (url) => new Response(readFileSync(url), { headers: { "content-type": "application/wasm" } });`;
    writeFileSync(join(cwd, "fetch.js"), fetchFile);
    assert.equal(run("node", "--import", "./fetch.js", "out/use.js"), "63");
  }));
