// The time from a slider's move until the new curves have been painted.
import { start } from "./browser.js";

async function moves() {
  const [slider, figure] = ["chi-slider", "figure"].map((id) => document.getElementById(id));
  const times = [];
  // From 0.1 to 1e4 Draine fields.
  for (let notch = -20; notch <= 80; notch++) {
    await new Promise((rested) => setTimeout(rested, 20 + (notch & 15)));
    const drawn = new Promise((done) => {
      const observer = new MutationObserver(() => figure.ariaBusy === "false" && done(observer.disconnect()));
      observer.observe(figure, { attributeFilter: ["aria-busy"] });
    });
    const began = performance.now();
    slider.value = notch;
    slider.dispatchEvent(new Event("input"));
    await drawn;
    await new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)));
    times.push(performance.now() - began);
  }
  return times.sort((a, b) => a - b);
}

const site = await start();
for (const fragment of [
  "#view=phases",
  "#view=phases&shielded=1",
  "#view=pdr",
  "#view=pdr&pin.chi=10",
  "#view=lines",
  "#view=zone",
  "#view=cooling",
]) {
  await site.withPage(fragment, async (page) => {
    const times = await page.evaluate(moves);
    const [median, high, most] = [50, 95, 100].map((percentile) => times[percentile].toFixed(0));
    console.log(`${fragment.padEnd(26)} median ${median} ms, 95th percentile ${high} ms, most ${most} ms`);
  });
}
await site.stop();
