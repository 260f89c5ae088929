import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { gzipSync } from "node:zlib";

import { settled, start } from "./browser.js";
import { assertSameTable, parseCsv, tableOf } from "./program.js";

const { withPage, stop } = await start();
after(stop);

const VIEWS = ["phases", "pdr", "lines", "zone", "cooling"];
const pixels = (page) =>
  page
    .locator("canvas")
    .first()
    .evaluate((canvas) => canvas.toDataURL());

async function download(page, button) {
  const [file] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  return readFileSync(await file.path());
}

const table = async (page) => parseCsv((await download(page, "#csv")).toString());

async function enter(page, key, text) {
  await page.fill(`#${key}-box`, text);
  await page.press(`#${key}-box`, "Enter");
  await settled(page);
}

test("a slider moves the curves, by mouse and by keyboard", () =>
  withPage("", async (page) => {
    assert.match(await page.innerText("#facts"), /2940 K cm⁻³[^]*6590 K cm⁻³/);
    const before = await pixels(page);
    await page.focus("#chi-slider");
    for (let notch = 0; notch < 20; notch++) await page.keyboard.press("ArrowRight");
    await settled(page);
    assert.equal(await page.inputValue("#chi-box"), "10");
    assert.notEqual(await pixels(page), before);
    assert.equal((await table(page)).chi_0[0], 10);

    const { x, y, width, height } = await page.locator("#z-slider").boundingBox();
    await page.mouse.move(x + 0.75 * width, y + height / 2);
    await page.mouse.down();
    await page.mouse.move(x, y + height / 2, { steps: 30 });
    await page.mouse.up();
    await settled(page);
    const { z_gas, z_dust } = await table(page);
    assert.deepEqual([z_gas[0], z_dust[0]], [0, 0]);
    await page.fill("#z-box", "30");
    await page.press("#z-box", "Enter");
    await settled(page);
    assert.match(await page.innerText("#warning"), /paper tested: metallicity \(.* to 10 solar\)/);
  }));

for (const view of VIEWS) {
  test(`${view}: every preset's CSV is the table of the command that is shown`, () =>
    withPage(`#view=${view}`, async (page) => {
      const commands = new Set();
      const presets = await page.locator("#presets button").all();
      for (const preset of presets) {
        await preset.click();
        await settled(page);
        const command = await page.textContent("#command");
        assertSameTable(await table(page), tableOf(command));
        assert.equal((await page.innerText("#error")) + (await page.innerText("#warning")), "", command);
        commands.add(command);
      }
      assert.ok(presets.length >= 3 && commands.size === presets.length);
      const picture = await download(page, "#png");
      assert.ok(picture.subarray(1, 4).toString() === "PNG" && picture.length > 30_000);
    }));

  test(`${view}: each slider's ends give a figure or a reason`, () =>
    withPage(`#view=${view}`, async (page) => {
      for (const slider of await page.locator("input[type=range]").all()) {
        for (const end of ["Home", "End"]) {
          await slider.press(end);
          await settled(page);
          assert.match(await page.innerText("#error"), /^$|x_HII \+ 2 x_H2/, await page.textContent("#command"));
        }
        await page.locator("#presets button").first().click();
      }
    }));

  test(`${view}: fits a phone, in the dark`, () =>
    withPage(
      `#view=${view}`,
      async (page) => {
        const overflow = (selector) => page.locator(selector).evaluate((part) => part.scrollWidth - part.clientWidth);
        assert.deepEqual([await overflow("html"), await overflow("main"), await overflow("header")], [0, 0, 0]);
        assert.equal(await page.getAttribute("html", "data-theme"), "dark");
        await page.locator(".u-over").first().tap();
        assert.match(await page.locator(".readout:visible").innerText(), /= \d/);
      },
      { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true, colorScheme: "dark" },
    ));
}

test("a link reproduces the figure, with its pinned curves", async () => {
  let fragment, picture;
  await withPage("", async (page) => {
    await page.getByRole("button", { name: "PDR" }).click();
    await page.click("#pin");
    await enter(page, "n", "1234.5");
    await enter(page, "z_dust", "0.3");
    await page.check("#constant_h2-switch");
    await page.waitForURL(/&constant_h2=1/);
    await settled(page);
    [fragment, picture] = [new URL(page.url()).hash, await pixels(page)];
  });
  await withPage(fragment, async (page) => {
    assert.ok((await pixels(page)) === picture);
    assert.match(await page.innerText("#pinned"), /nH = 100, Zd = 1, not constant/);
    assertSameTable(
      await table(page),
      tableOf("photism pdr --n 1234.5 --z-dust 0.3 --set h2_formation=constant --weighted"),
    );
    await page.click("#unpin");
    await settled(page);
    assert.ok((await pixels(page)) !== picture);
  });
});

test("values under the pointer are the table's", () =>
  withPage("#view=phases&chi=10&pin.chi=1", async (page) => {
    await page.locator(".plot").nth(1).press("End");
    const [now, pinned] = tableOf("photism equilibrium --n 1e4 --chi 10,1").T.map((T) => Number(T.toPrecision(3)));
    assert.match(
      await page.locator(".readout:visible").innerText(),
      new RegExp(`10⁴ cm⁻³\\s+gas\\s+${now} \\(${pinned}\\)`),
    );
    await page.locator(".u-over").first().hover();
    assert.match(await page.locator(".readout:visible").innerText(), /= 10 cm⁻³\s+pressure/);
  }));

test("the ladder follows the sliders, and its lines and X_CO are the program's", () =>
  withPage("#view=lines&pin.chi=100", async (page) => {
    const before = await pixels(page);
    await page.press("#x_C-slider", "End");
    await settled(page);
    assert.notEqual(await pixels(page), before);
    const [now, pinned] = ["--set x_C=1e-3", ""].map((set) =>
      tableOf(`photism pdr --n 1e4 --chi 100 --summary ${set}`),
    );
    const digits = (values) => String(Number(values[0].toExponential(2).split("e")[0]));
    assert.match(await page.innerText("#facts"), new RegExp(`XCO\\s+${digits(now.X_CO)}×10`));
    await page.locator(".plot").first().press("Home");
    const shown = `\\[C II\\] 158, λ = 158 µm\\s+C⁺\\s+${digits(now.E_CII_158)}×10\\S+ \\(${digits(pinned.E_CII_158)}×10`;
    assert.match(await page.locator(".readout:visible").innerText(), new RegExp(shown));
  }));

test("nonsense in a box gets a message and changes nothing", () =>
  withPage("#view=zone", async (page) => {
    const command = await page.textContent("#command");
    const cases = [
      ["n", "banana", /“banana” is not a number/],
      ["n", "", /not a number/],
      ["n", "0", /positive/],
      ["T", "1e999", /not a number/],
      ["chi", "-1", /zero or more/],
      ["z", "0x10", /not a number/],
      ["x_H2", "0.6", /at most 0.5/],
      ["xi_cr", "<b>1</b>", /<b>1<\/b>/],
    ];
    for (const [key, text, message] of cases) {
      await enter(page, key, text);
      assert.match(await page.innerText(`#${key}-mistake`), message);
      assert.equal(await page.textContent("#command"), command);
    }
    await enter(page, "xi_cr", "2e-16");
    assert.equal(await page.innerText("#xi_cr-mistake"), "");
    await enter(page, "x_H2", "0.5");
    assert.match(await page.innerText("#error"), /x_HII \+ 2 x_H2 is 1.01/);
    assert.ok(await page.isDisabled("#csv"));
    await enter(page, "x_HII", "0");
    assert.equal(await page.innerText("#error"), "");
  }));

test("absurd numbers leave the page working", async () => {
  for (const view of VIEWS) {
    await withPage(`#view=${view}`, async (page) => {
      for (const box of await page.locator("input[type=text]").all()) {
        for (const text of ["1e300", "1e-300"])
          await enter(page, (await box.getAttribute("id")).replace("-box", ""), text);
        await page.locator("#presets button").first().click();
      }
      await settled(page);
      assert.equal(await page.innerText("#error"), "");
    });
  }
});

test("a broken link gets a message, as text, and the defaults", async () => {
  const links = [
    ["#view=<img src=x>", "<img src=x>"],
    ["#view=pdr&chi=5&n=-3", "n: “-3” must be positive"],
    ["#chi=5&__proto__=1", "__proto__"],
    ["#chi=%E0%A4%A", "not a number"],
    ["#chi=5&chi=6", "twice"],
  ];
  for (const [fragment, words] of links) {
    await withPage(fragment, async (page) => {
      const message = await page.innerText("#error");
      assert.ok(message.includes("link is broken") && message.includes(words), message);
      assert.equal((await table(page)).chi_0[0], 1);
    });
  }
});

test("the site without its manual is within 400 kB gzipped", () => {
  const names = readdirSync(process.env.SITE).filter((name) => name !== "manual");
  const sizes = names.map((name) => gzipSync(readFileSync(join(process.env.SITE, name))).length);
  const total = sizes.reduce((sum, size) => sum + size);
  assert.ok(total < 400_000, `${total} bytes`);
});
