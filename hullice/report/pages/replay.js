// Plays a run of the tank. replay.py packs each array as 32-bit floats, row after row.
"use strict";

const ICE = "#f2f6f9", WATER = "#1f4e6e", BROKEN = "#9cc3dc", FRESH = "#e69f00", CRACK = "#3c6e91";
const WALL = "#8a949c";
const element = (id) => document.getElementById(id);
const data = JSON.parse(element("data").textContent);
const run = {};
for (const [name, text] of Object.entries(data.arrays)) {
  run[name] = new Float32Array(Uint8Array.from(atob(text), (c) => c.charCodeAt(0)).buffer);
}
const slider = element("slider"), duration = run.time.at(-1);
slider.max = duration;

// The last index at or before t, and the share of the way from it to the next.
function locate(times, t) {
  let at = 0, beyond = times.length;
  while (beyond - at > 1) {
    const middle = (at + beyond) >> 1;
    if (times[middle] <= t) at = middle;
    else beyond = middle;
  }
  const gap = (times[at + 1] ?? Infinity) - times[at];
  return [at, Math.max(t - times[at], 0) / gap];
}

function valueAt(values, t) {
  const [at, share] = locate(run.time, t);
  return values[at] + share * ((values[at + 1] ?? values[at]) - values[at]);
}

// A cleared context that is drawn on in CSS pixels, with its size.
function cleared(id) {
  const canvas = element(id), { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = "12px system-ui, sans-serif";
  return [pen, width, height];
}

function polygon(pen, points) {
  pen.beginPath();
  for (let i = 0; i < points.length; i += 2) pen.lineTo(points[i], points[i + 1]);
  pen.closePath();
  pen.fill();
  pen.stroke();
}

function drawSheet(pen, t, stem, view) {
  pen.fillStyle = ICE;
  pen.fillRect(0, -view.width, view.ahead, 2 * view.width);
  pen.save();
  pen.beginPath();
  pen.rect(0, -view.width, view.ahead, 2 * view.width);
  pen.clip();
  pen.fillStyle = BROKEN;
  pen.fillRect(0, -data.beam / 2, stem + data.shoulder, data.beam);
  // An earlier cusp is drawn over a later one, of which it leaves the piece that broke.
  for (let i = run.cusps.length - 6; i >= 0; i -= 6) {
    if (run.cusps[i] > t || run.cusps[i + 1] < view.astern - data.beam) continue;
    const [time, x0, y0, x1, y1, radius] = run.cusps.subarray(i, i + 6);
    const across = Math.atan2(y1 - y0, x1 - x0) + Math.PI / 2;
    pen.fillStyle = stem - valueAt(run.position, time) < radius / 2 ? FRESH : BROKEN;
    pen.beginPath();
    pen.arc(x0, y0, radius, across, across + Math.PI);
    pen.arc(x1, y1, radius, across + Math.PI, across);
    pen.closePath();
    pen.fill();
    pen.stroke();
  }
  pen.restore();
}

// How many floes have been set free by each frame.
let freed = 0;
const released = run.frameEnds?.map((end, frame) => {
  for (let i = run.frameEnds[frame - 1] ?? 0; i < end; i++) freed = Math.max(freed, run.poses[4 * i] + 1);
  return freed;
});

// Every floe's x, y and angle in a frame. One that is not in it has yet to move, or has ended.
function posesIn(frame) {
  if (frame >= run.frameEnds.length) return run.end;
  const poses = run.start.slice(), rows = run.poses;
  poses.set(run.end.subarray(0, 3 * released[frame]));
  for (let i = run.frameEnds[frame - 1] ?? 0; i < run.frameEnds[frame]; i++) {
    poses.set(rows.subarray(4 * i + 1, 4 * i + 4), 3 * rows[4 * i]);
  }
  return poses;
}

function drawFloes(pen, t, stem, view) {
  pen.fillStyle = WALL;
  for (const side of [1, -1]) {
    pen.fillRect(view.astern, (side * data.basinWidth) / 2, view.ahead - view.astern, side * view.width);
  }
  const [frame, share] = locate([...run.frameTimes, duration], t);
  const before = posesIn(frame), after = posesIn(frame + 1);
  for (let floe = 0; floe < run.under.length; floe++) {
    const [x, y, angle] = [0, 1, 2].map(
      (i) => before[3 * floe + i] * (1 - share) + after[3 * floe + i] * share,
    );
    if (x < view.astern - data.beam || x > view.ahead + data.beam) continue;
    const under = t >= run.under[floe];
    if (under && x < stem + 1.5 * data.shoulder - data.beam) continue;
    pen.fillStyle = under ? FRESH : ICE;
    pen.save();
    pen.translate(x, y);
    pen.rotate(angle);
    polygon(pen, run.corners.subarray(2 * (run.cornerEnds[floe - 1] ?? 0), 2 * run.cornerEnds[floe]));
    pen.restore();
  }
}

function drawPlan(t) {
  const [pen, width, height] = cleared("plan"), stem = valueAt(run.position, t);
  const across = run.cusps ? 2.6 * data.beam : 4 * data.beam, scale = height / across;
  const view = { width: across, astern: stem - (0.72 * width) / scale, ahead: stem + (0.28 * width) / scale };
  pen.fillStyle = WATER;
  pen.fillRect(0, 0, width, height);
  pen.translate(0, height / 2);
  pen.scale(scale, -scale);
  pen.translate(-view.astern, 0);
  pen.lineWidth = 0.6 / scale;
  pen.strokeStyle = CRACK;
  (run.cusps ? drawSheet : drawFloes)(pen, t, stem, view);
  pen.translate(stem, 0);
  pen.fillStyle = "#b5432a80";
  pen.strokeStyle = "#b5432a";
  pen.lineWidth = 1.5 / scale;
  polygon(pen, run.outline);
}

function drawTrace(t) {
  const [pen, width, height] = cleared("trace"), top = Math.max(...run.most, 1e-9);
  const x = (time) => (width * time) / duration, y = (force) => height - ((height - 18) * force) / top;
  pen.strokeStyle = "#56b4e9";
  pen.beginPath();
  run.time.forEach((time, i) => {
    pen.lineTo(x(time), y(run.least[i]));
    pen.lineTo(x(time), y(run.most[i]));
  });
  pen.stroke();
  pen.fillStyle = "#1c2833";
  pen.fillRect(0, y(data.mean), width, 1);
  pen.fillText(`Ice resistance from 0 to ${rounded(top)} kN, and its mean`, 0, 12);
  pen.fillStyle = "#b5432a";
  pen.fillRect(x(t) - 1, 18, 2, height);
}

const rounded = (value) => value.toLocaleString("en", { maximumSignificantDigits: 3 });

function draw() {
  const t = slider.valueAsNumber;
  drawPlan(t);
  drawTrace(t);
  const knots = valueAt(run.knots, t).toFixed(1), force = rounded(valueAt(run.force, t));
  element("now").textContent = `${t.toFixed(1)} s, ${knots} kn, ${force} kN`;
}

let request = null;

function pause() {
  cancelAnimationFrame(request);
  request = null;
  element("play").textContent = "Play";
}

function play() {
  if (slider.valueAsNumber >= 0.999 * duration) slider.value = 0;
  element("play").textContent = "Pause";
  let last = null;
  request = requestAnimationFrame(function advance(now) {
    const t = slider.valueAsNumber + ((now - (last ?? now)) / 1000) * element("rate").value;
    [slider.value, last] = [t, now];
    draw();
    if (t < duration) request = requestAnimationFrame(advance);
    else pause();
  });
}

element("play").onclick = () => (request === null ? play() : pause());
slider.oninput = onresize = draw;
draw();
if (!matchMedia("(prefers-reduced-motion: reduce)").matches) play();
