// Opens reports in Chromium, moves their sliders, and compares what they show with the cases.
//
//     node kinemacro-cli/tests/browser/check.mjs target/debug/kinemacro

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

import { launch } from "./chromium.mjs";

const cases = fileURLToPath(new URL("../../../tests/cases", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "kinemacro-"));
setTimeout(() => assert.fail("the browser did not finish in time"), 240_000).unref();
const page = await launch(join(folder, "profile"));

let reports = 0;
async function openReport(definition, ...flags) {
  const file = join(folder, `${++reports}.html`);
  execFileSync(process.argv[2], ["report", definition, ...flags, "-o", file]);
  await page.open(file);
}

// By the keyboard, as a reader might.
async function moveSlider(input, stop) {
  await page.run((input) => document.getElementById(`input-${input}`).focus(), input);
  for (const key of ["End", "Home", ...Array(stop).fill("ArrowRight")]) {
    const windowsVirtualKeyCode = { End: 35, Home: 36, ArrowRight: 39 }[key];
    await page.send("Input.dispatchKeyEvent", { type: "rawKeyDown", key, windowsVirtualKeyCode });
  }
}

const text = (selector) => page.run((it) => document.querySelector(it).textContent, selector);
const click = (id) => page.run((id) => document.getElementById(id).click(), id);

async function assertRow(table, name, expected) {
  const cells = await page.run(
    (row) => [...document.querySelectorAll(`${row} td`)].map((cell) => cell.textContent),
    `table.${table} tr[data-name="${name}"]`,
  );
  for (const [column, value] of Object.entries(expected)) {
    const shown = parseFloat(cells[column].replaceAll("−", "-"));
    // Five figures are shown.
    const isRight = Math.abs(shown - value) <= 5.1e-5 * Math.abs(value) + 1e-9;
    assert(isRight, `${table} ${name}, column ${column}: ${cells[column]} for ${value}`);
  }
}

// Text as the browser sets it: within its drawing, and clear of other text.
async function assertLegible() {
  const faults = await page.run(() =>
    [...document.querySelectorAll("svg")].flatMap((svg) => {
      const { width, height } = svg.viewBox.baseVal;
      const boxes = [...svg.querySelectorAll("text")].map((it) => [it.textContent, it.getBBox()]);
      // A box holds the space between lines as well as the letters.
      const meet = (a, b) =>
        a.x < b.x + b.width && b.x < a.x + a.width &&
        a.y + 4 < b.y + b.height && b.y + 4 < a.y + a.height;
      const isOut = (a) => a.x < 0 || a.y < 0 || a.x + a.width > width || a.y + a.height > height;
      const isBad = ([, box], at) => isOut(box) || boxes.slice(0, at).some((it) => meet(it[1], box));
      return boxes.filter(isBad).map(([words]) => `${svg.ariaLabel}: ${words}`);
    }),
  );
  assert.deepEqual(faults, []);
}

// The second sample of a case is put at the fourth stop of each slider, which starts elsewhere.
async function checkCase(name) {
  const { at, speed, accel, expect } = JSON.parse(readFileSync(join(cases, `${name}.json`)))[1];
  const inputs = Object.keys(at);
  const flags = inputs.flatMap((input) => [
    `--over=${input}=${at[input] - 0.3}..${at[input] + 0.1}`,
    `--at=${input}=${at[input] + 0.1}`,
    `--speed=${input}=${speed[input]}`,
    `--accel=${input}=${accel[input]}`,
  ]);
  await openReport(join(cases, `${name}.mech`), "--steps=4", ...flags);
  const drawings = () =>
    page.run(() => [...document.querySelectorAll("section:not(.circle) svg")].map((it) => it.innerHTML));
  const before = await drawings();
  for (const input of inputs.keys()) await moveSlider(input, 3);
  (await drawings()).forEach((drawing, index) => assert.notEqual(drawing, before[index]));

  const unit = (await text("table.point small")) === "mm" ? 1000 : 1;
  for (const [point, { position, velocity: v, acceleration: a }] of Object.entries(expect.points)) {
    if (Math.hypot(...v, ...a) === 0) continue;
    const row = [...position.map((it) => it * unit), ...v, Math.hypot(...v), ...a, Math.hypot(...a)];
    await assertRow("point", point, row);
  }
  for (const [link, it] of Object.entries(expect.links)) {
    await assertRow("link", link, { 1: it.angular_velocity, 2: it.angular_acceleration });
  }
  for (const [slide, it] of Object.entries(expect.slides ?? {})) {
    const row = [it.travel * unit, it.velocity, it.acceleration, Math.hypot(...it.coriolis)];
    await assertRow("slide", slide, row);
  }
  for (const [input, effort] of Object.entries(expect.efforts ?? {})) {
    await assertRow("coordinate", input, { 3: effort });
  }
  const numbered = ["ground", ...Object.keys(expect.links)];
  for (const { links, position } of (expect.centres ?? []).filter((it) => it.position)) {
    const symbol = links.map((link) => numbered.indexOf(link) + 1).join("");
    await assertRow("centre", symbol, { 2: position[0] * unit, 3: position[1] * unit });
  }
  // The plots are 278 wide.
  const shift = await page.run(() => document.querySelector(".cursor").getAttribute("transform"));
  assert(Math.abs(parseFloat(shift.slice("translate(".length)) - 0.75 * 278) < 0.01, shift);
  await assertLegible();
}

async function checkPlaying() {
  await openReport(join(cases, "textbook/shaper.mech"), "--speed=theta=-120rpm");
  await page.until(() => document.querySelector("output").textContent !== "30°");
  await moveSlider(0, 45);
  assert.deepEqual([await text("#play"), await text("output")], ["Play", "90°"]);
  // The lever stands upright, and the crank pin is 450 mm up it at 150 mm × 4π/s.
  await assertRow("link", "lever", [90, (-4 * Math.PI) / 3, 0]);
  await click("reset");
  assert.equal(await text("output"), "30°");
  await click("play");
  await page.until(() => document.querySelector("output").textContent !== "30°");
}

// Its input passes dead centres, so only the simulation's own poses have these values.
async function checkSimulation() {
  const { expect } = JSON.parse(readFileSync(join(cases, "dynamics/rocker_driven.motion.json")));
  await openReport(join(cases, "dynamics/rocker_driven.mech"), "--time=2", "--steps=40");
  await page.until(() => document.querySelector("output").textContent !== "0 s");
  for (const { time, at, speed } of expect) {
    await moveSlider(0, 20 * time);
    assert.deepEqual([await text("#play"), await text("output")], ["Play", `${time} s`]);
    await assertRow("coordinate", "psi", [(at.psi * 180) / Math.PI, speed.psi]);
    await assertLegible();
  }
  // From the end it starts again, runs forwards in real time, and rests at the end.
  const began = Date.now();
  await click("play");
  await page.until(() => parseFloat(document.querySelector("output").textContent) < 2);
  await page.until(() => document.querySelector("output").textContent === "2 s");
  assert(Date.now() - began > 1900);
}

async function checkTurningMoment() {
  await openReport(join(cases, "dynamics/rubbing_engine.mech"), "--at=0", "--steps=4");
  await moveSlider(0, 4);
  const [cursor, plot] = await page.run(() =>
    [".cursor.wide", '[data-name="turning moment"]'].map(
      (it) => document.querySelector(it).getBoundingClientRect().right,
    ),
  );
  assert(Math.abs(cursor - plot) < 2, `the cursor is at ${cursor}, and the end at ${plot}`);
  await assertLegible();
}

async function checkLimitsAndText() {
  const comment = `</script><img src=x onerror="console.error(1)"> &amp; <!--`;
  const definition = join(folder, "<b>&.mech");
  const rocking = readFileSync(join(cases, "../mechanisms/plain/double_rocker.mech"));
  writeFileSync(definition, `//! ${comment}\n${rocking}`);
  await openReport(definition, "--steps=6");
  assert.deepEqual([await text("h1"), await text("header p")], ["<b>&", comment]);
  await moveSlider(0, 0);
  assert.match(await text("#velocity"), /dead centre/);
  await assertLegible();
}

try {
  for (const name of ["textbook/shaper", "dyads/jansen", "control/five_bar_leg"]) {
    await checkCase(name);
  }
  await checkPlaying();
  await checkSimulation();
  await checkTurningMoment();
  await checkLimitsAndText();
  assert.deepEqual(page.complaints, []);
  console.log(`${reports} reports are right in the browser`);
} finally {
  await page.close();
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
}
