"use strict";
// Every pose was drawn and tabulated beforehand. This shows the one that the sliders name.

// The seconds for which a simulation stays at its end before it starts again.
const REST = 1;

const byId = (id) => document.getElementById(id);

async function unpack(text) {
  const packed = atob(text);
  const bytes = new Uint8Array(packed.length).map((_, at) => packed.charCodeAt(at));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const lines = (await new Response(stream).text()).trimEnd().split("\n");
  return { ...JSON.parse(lines.pop()), lines };
}

function start({ panels, inputs, frames, lines, isSimulation, startsPlaying, widening }) {
  const sliders = inputs.map((_, input) => byId(`input-${input}`));
  const frameAt = new Map(frames.map((frame, index) => [frame.stops.join(), index]));
  const shown = new Map();
  // The input that plays, and that the plots are drawn against.
  let active = 0;
  let animation = null;

  function fill(id, line) {
    if (shown.get(id) !== line) byId(id).innerHTML = lines[line];
    shown.set(id, line);
  }

  function sendHome(isKept) {
    inputs.forEach(({ home }, input) => isKept(input) || (sliders[input].value = home));
  }

  function show() {
    const find = () => frameAt.get(sliders.map((slider) => slider.value).join());
    // With many inputs, the report holds only poses in which one has moved.
    if (find() === undefined) sendHome((input) => input === active);
    const index = find();
    const { stops, sweeps } = frames[index];
    panels.forEach((id, panel) => fill(id, panel * frames.length + index));
    fill("plots", panels.length * frames.length + sweeps[active]);
    for (const cursor of byId("plots").querySelectorAll(".cursor")) {
      const shift = inputs[active].cursors[stops[active]] * (cursor.matches(".wide") ? widening : 1);
      cursor.setAttribute("transform", `translate(${shift})`);
    }
    sliders.forEach((slider, input) => {
      const reading = inputs[input].readings[stops[input]];
      slider.nextElementSibling.textContent = reading;
      slider.setAttribute("aria-valuetext", reading);
      slider.parentElement.classList.toggle("active", input === active);
    });
  }

  function pause() {
    cancelAnimationFrame(animation);
    animation = null;
    byId("play").textContent = "Play";
  }

  function play() {
    const { readings, isPeriodic, seconds, sense } = inputs[active];
    if (readings.length < 2) return;
    const slider = sliders[active];
    const last = readings.length - 1;
    // A stroke there and back is one lap of twice the length. Time runs only one way.
    const back = isSimulation ? Math.ceil((REST * last) / seconds) : last;
    const lap = isPeriodic ? last : last + back;
    const first = isSimulation ? Number(slider.value) % last : Number(slider.value);
    let began = null;
    function tick(now) {
      began ??= now;
      const gone = Math.round((sense * last * (now - began)) / (1000 * seconds));
      const place = (((first + gone) % lap) + lap) % lap;
      slider.value = place <= last ? place : isSimulation ? last : lap - place;
      show();
      animation = requestAnimationFrame(tick);
    }
    animation = requestAnimationFrame(tick);
    byId("play").textContent = "Pause";
  }

  sliders.forEach((slider, input) => {
    slider.addEventListener("pointerdown", pause);
    slider.addEventListener("input", () => {
      pause();
      active = input;
      show();
    });
  });
  byId("play").addEventListener("click", () => (animation === null ? play() : pause()));
  byId("reset").addEventListener("click", () => {
    pause();
    sendHome(() => false);
    show();
  });
  addEventListener("beforeprint", pause);

  const isUntouched = sliders.every((slider, input) => Number(slider.value) === inputs[input].home);
  const wantsStill = matchMedia("(prefers-reduced-motion: reduce)").matches;
  show();
  if (startsPlaying && isUntouched && !wantsStill) play();
  document.body.dataset.ready = "true";
}

// Brings out one centre in its table, among the Kennedy lines and in the circle diagram.
function pick(name) {
  const named = `[data-name="${CSS.escape(name)}"]`;
  byId("picked").textContent =
    name &&
    `#centre-table ${named} { background: #fbe9e4 }
     :is(#centres, #circle) path${named}:not(.head) { stroke: #a8321f; stroke-width: 2.2 }
     #centres :is(circle, path.neither)${named} { stroke: #a8321f; stroke-width: 6 }`;
}

byId("centre-table")?.addEventListener("pointermove", ({ target }) => {
  pick(target.closest("[data-name]")?.dataset.name ?? "");
});
byId("centre-table")?.addEventListener("pointerleave", () => pick(""));

unpack(byId("frames").textContent).then(start, (error) => {
  document.querySelector("nav").textContent = `This browser shows only the first pose: ${error}`;
});
