// Builds the static site into the folder that the first argument names.
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

import { build } from "esbuild";

const site = process.argv[2];
if (!site) throw new Error("usage: node build.js FOLDER");
/** @param {string} path */
const here = (path) => fileURLToPath(new URL(path, import.meta.url));

rmSync(site, { recursive: true, force: true });
mkdirSync(site, { recursive: true });
await build({
  entryPoints: ["main.ts", "worker.ts", "style.css", "index.html", "icon.svg"].map((name) => here(`src/${name}`)),
  loader: { ".html": "copy", ".svg": "copy" },
  outdir: site,
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  // The library stays a file of its own, which other pages may import too.
  alias: { photism: "./photism.js" },
  external: ["./photism.js"],
});
for (const name of ["photism.js", "photism.d.ts", "photism_bg.wasm"]) {
  copyFileSync(here(`../crates/wasm/pkg/${name}`), join(site, name));
}
// Lets Node import photism.js from the site too.
writeFileSync(join(site, "package.json"), '{ "type": "module" }\n');
const licences = {
  Photism: "../LICENSE-MIT",
  uPlot: "node_modules/uplot/LICENSE",
  "Rust libraries": "../crates/wasm/pkg/LICENSE-THIRD-PARTY",
};
const texts = Object.entries(licences).map(([name, path]) => `${name}\n\n${readFileSync(here(path), "utf8")}`);
writeFileSync(join(site, "licences.txt"), texts.join("\n\n"));
