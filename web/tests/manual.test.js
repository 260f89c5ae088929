// The built manual in Chromium, from its files and without a server.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM,
  args: ["--disable-gpu", "--disable-quic"],
});
after(() => browser.close());

/** Runs `visit` on a page of the site, which must find all that it asks for among the site's files. */
async function withPage(name, visit) {
  const context = await browser.newContext({ viewport: { width: 1440, height: 900 }, offline: true });
  const [page, faults] = [await context.newPage(), []];
  context.on("requestfailed", (request) => faults.push(request.url()));
  page.on("pageerror", (error) => faults.push(error.stack));
  try {
    await page.goto(pathToFileURL(join(process.env.SITE, name)).href);
    await visit(page);
    assert.deepEqual(faults, []);
  } finally {
    await context.close();
  }
}

for (const [words, section] of [
  ["restart", "simulations.html"],
  ["boundary condition", "case-files.html"],
]) {
  test(`a search for "${words}" leads to ${section} first`, () =>
    withPage("manual/index.html", async (page) => {
      await page.locator(".md-search__input").click();
      await page.keyboard.insertText(words);
      await page.keyboard.press("End");
      const first = await page.locator(".md-search-result__link").first().getAttribute("href");
      assert.ok(first.includes(section), first);
    }));
}

test("formulas are set in their own font", () =>
  withPage("manual/equations.html", async (page) => {
    assert.equal(await page.locator(".arithmatex").count(), 0);
    const loaded = await page.evaluate(async () =>
      [...(await document.fonts.ready)].filter((font) => font.status === "loaded").map((font) => font.family),
    );
    assert.ok(loaded.includes("KaTeX_Math"), String(loaded));
  }));

test("the manual and the calculators link to each other", () =>
  withPage("manual/index.html", async (page) => {
    const link = page.getByRole("link", { name: "Open the calculators" });
    const calculators = new URL(await link.evaluate((anchor) => anchor.href));
    assert.equal(calculators.href, pathToFileURL(join(process.env.SITE, "index.html")).href);
    const back = /id="manual" href="(.*?)"/.exec(readFileSync(calculators, "utf8"));
    assert.equal(new URL(back[1], calculators).href, page.url());
  }));
