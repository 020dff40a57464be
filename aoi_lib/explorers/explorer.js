// The one front end of every explorer. It draws frames made in Python and does no maths.

const escape = (text) => String(text).replace(/[&<>"]/g, (c) => `&#${c.charCodeAt(0)};`);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const tag = (name, attributes, inner = "") =>
  `<${name}${Object.entries(attributes)
    .map(([key, v]) => ` ${key}="${typeof v === "number" ? +v.toFixed(1) : escape(v)}"`)
    .join("")}>${inner}</${name}>`;
const write = (x, y, text, kind) => tag("text", { x, y, class: kind }, escape(text));
const rule = (x1, y1, x2, y2, kind = "") => tag("line", { x1, y1, x2, y2, class: kind });
const box = (x, y, width, height, kind) =>
  tag("rect", { x, y, width: Math.max(width, 0), height, class: kind });
const CHAR = 7; // The width of a character, in pixels, near enough to place labels.

function paint(roles, role) {
  const [colour, dash] = roles[role];
  const hue = colour === roles.ink[0] ? "var(--ink)" : colour;
  return `--role:${hue};--dash:${dash.map((d) => 2 * d).join(" ") || "none"}`;
}

function scale({ limits, log }, from, to) {
  const f = log ? (v) => Math.log(Math.max(v, 1e-320)) : (v) => v;
  const [a, b] = limits.map(f);
  return (v) => clamp(from + ((f(v) - a) / (b - a)) * (to - from), -2e4, 2e4);
}

// The runs of consecutive points that have no gap.
function runs(s) {
  const found = [[]];
  s.x.forEach((x, i) => {
    if (x === null || s.y?.[i] === null) found.push([]);
    else found.at(-1).push(i);
  });
  return found.filter((run) => run.length);
}
const each = (s, mark) => runs(s).flat().map(mark).join("");
const trace = (run, xs, ys, { X, Y }) =>
  run.map((i) => `${X(xs[i]).toFixed(1)},${Y(ys[i]).toFixed(1)}`).join("L");

// For each kind of series, its SVG on a plot p.
const MARKS = {
  line: (s, p) =>
    tag("path", {
      d: runs(s).map((run) => `M${trace(run, s.x, s.y, p)}`).join(""),
      class: s.faint ? "aoi-line aoi-faint" : "aoi-line",
    }),
  area: (s, p) =>
    tag("path", {
      d: runs(s)
        .map((run) => `M${trace(run, s.x, s.y, p)}L${trace(run.reverse(), s.x, s.low, p)}Z`)
        .join(""),
      class: "aoi-area",
    }),
  points: (s, { X, Y }) =>
    each(s, (i) => {
      const [cx, cy] = [X(s.x[i]), Y(s.y[i])];
      const r = (s.x.length > 12 ? 3 : 4.2) + (s.hollow ? 1.5 : 0);
      return tag("circle", { cx, cy, r, class: s.hollow ? "aoi-ring" : "aoi-dot" });
    }),
  bars: (s, { X, Y }) =>
    each(s, (i) => {
      const [x, y, kind] = [X(s.x[i]), Y(s.y[i]), s.role === "simulation" ? "aoi-area" : "aoi-bar"];
      return box(x + 0.3, Math.min(y, Y(0)), X(s.end[i]) - x - 0.6, Math.abs(Y(0) - y), kind);
    }),
  intervals: (s, { X, Y, left, right, top, bottom }) =>
    each(s, (i) => {
      const [a, b] = [s.x[i], s.end[i] ?? Infinity].map((x) => clamp(X(x), left, right));
      const [y, half] = [s.y ? Y(s.y[i]) : top + 10, s.thin ? 2.5 : 11];
      const text = s.texts[i] ?? "";
      const shape = s.y
        ? box(a, y - half, b - a, 2 * half, s.thin ? "aoi-dot" : "aoi-box")
        : box(a, top, b - a - 1, bottom - top, "aoi-area");
      const fits = text && CHAR * text.length <= b - a;
      return shape + (fits ? write((a + b) / 2, y, text, "aoi-mid") : "");
    }),
  text: (s, { X, Y }) =>
    each(s, (i) => write(X(s.x[i]), Y(s.y[i]), s.texts[i] ?? "", "aoi-mid aoi-note")),
};

// A marker's line and label. The label moves down until it clears those in p.taken.
function marker(s, p) {
  const upright = s.kind === "vline";
  const wanted = upright ? p.X(s.x[0]) : p.Y(s.y[0]);
  const at = upright ? clamp(wanted, p.left, p.right) : clamp(wanted, p.top, p.bottom);
  const beyond = Math.abs(at - wanted) > 0.5;
  const ends = upright ? [at, p.top, at, p.bottom] : [p.left, at, p.right, at];
  const line = upright || !beyond ? rule(...ends, "aoi-line aoi-marker") : "";
  if (!s.label) return [line, ""];
  const text = s.label + (beyond ? ` ${(upright ? "←→" : "↑↓")[+(wanted > at)]}` : "");
  const width = CHAR * text.length;
  const before = !upright || at + 5 + width > p.right;
  const x = upright ? at + (before ? -5 : 5) : p.right - 5;
  const from = before ? x - width : x;
  let y = upright ? p.top + 7 : Math.max(at - 9, p.top + 7);
  const clashes = ([a, b, level]) => from < b && a < from + width && Math.abs(y - level) < 14;
  if (!upright && p.taken.some(clashes)) y = at + 10;
  while (p.taken.some(clashes)) y += 2;
  p.taken.push([from, from + width, y]);
  return [line, write(x, y, text, before ? "aoi-note aoi-end" : "aoi-note")];
}

function legend(series, roles) {
  const p = { X: (x) => 22 * x, Y: (y) => 12 - 12 * y, left: 0, right: 22, top: 0, bottom: 12 };
  const entries = new Map();
  for (const s of series.filter((s) => s.label && s.kind in MARKS)) {
    const sample = { line: { x: [0, 1], y: [0.5, 0.5] }, points: { x: [0.5], y: [0.5] } }[s.kind];
    const solid = s.kind === "bars" && s.role !== "simulation";
    const kind = s.kind === "intervals" && s.y ? "aoi-box" : solid ? "aoi-bar" : "aoi-area";
    const patch = s.thin ? box(2, 3.5, 18, 5, "aoi-dot") : box(2, 0.5, 18, 11, kind);
    const key = sample ? MARKS[s.kind]({ ...s, ...sample }, p) : patch;
    const look = { width: 22, height: 12, style: paint(roles, s.role), "aria-hidden": true };
    entries.set(s.label, tag("span", {}, tag("svg", look, key) + escape(s.label)));
  }
  return entries.size ? tag("div", {}, [...entries.values()].join("")) : "";
}

function panel(data, { roles, alt }, width, left, time) {
  const { x, y, series } = data;
  const [right, top, bottom] = [width - 10, 6, 6 + data.height];
  const height = bottom + (x.label ? 42 : 22);
  const [X, Y] = [scale(x, left, right), scale(y, bottom, top)];
  const p = { X, Y, left, right, top, bottom, taken: [] };

  let axes = rule(left, bottom, right, bottom, "aoi-spine");
  let free = -Infinity;
  for (const [at, text] of [...x.ticks].sort((a, b) => a[0] - b[0])) {
    const half = (CHAR * text.length) / 2;
    const centre = Math.min(X(at), width - half);
    axes += rule(X(at), bottom, X(at), bottom + 4, "aoi-spine");
    if (centre - half < free) continue;
    axes += write(centre, bottom + 14, text, "aoi-mid aoi-tick");
    free = centre + half + 2;
  }
  for (const [at, text] of y.ticks) {
    axes += rule(left, Y(at), right, Y(at), "aoi-grid");
    axes += write(left - 6, Y(at), text, "aoi-end aoi-tick");
  }
  y.lanes?.forEach((name, lane) => {
    axes += rule(left, Y(lane), right, Y(lane), "aoi-grid");
    axes += write(left, Y(lane) - 20, name, "aoi-tick");
  });
  axes += write((left + right) / 2, bottom + 33, x.label, "aoi-mid");

  // Horizontal markers take their labels' places first, from the top down.
  const rank = (s) => (s.kind === "hline" ? Y(s.y[0]) : 1e5);
  const markers = series.filter((s) => !(s.kind in MARKS)).sort((a, b) => rank(a) - rank(b));
  const placed = new Map(markers.map((s) => [s, marker(s, p)]));
  const group = (s, inner) => tag("g", { class: "aoi-role", style: paint(roles, s.role) }, inner);
  const labels = markers.map((s) => group(s, placed.get(s)[1])).join("");
  // Lines and boxes are cut off at the frame and at the clock; dots and words appear whole.
  const upTo = (edge) => (s) => {
    const whole = s.kind === "points" || s.kind === "text";
    const shown = whole ? { ...s, x: s.x.map((at) => (X(at) <= edge + 0.5 ? at : null)) } : s;
    const pad = whole ? 6 : 1;
    const [x, y, height] = [left - pad, top - pad, data.height + 2 * pad];
    const width = Math.round(whole ? right : edge) - left + 2 * pad;
    const view = { x, y, width, height, viewBox: `${x} ${y} ${width} ${height}` };
    return group(s, tag("svg", view, placed.get(s)?.[0] ?? MARKS[s.kind](shown, p)));
  };
  // Dots go on top, so that a ring in the same place does not hide them.
  const layer = (s) => +(s.kind === "points" && !s.hollow);
  const layered = [...series].sort((a, b) => layer(a) - layer(b));
  let drawn = layered.map(upTo(right)).join("");
  if (data.timed && time < x.limits[1]) {
    const now = Math.max(X(time), left);
    drawn = tag("g", { class: "aoi-future" }, drawn) + rule(now, top, now, bottom, "aoi-now");
    drawn += layered.map(upTo(now)).join("");
  }

  const title = y.label ? tag("strong", {}, escape(y.label)) : "";
  const picture = { class: "aoi-plot", width, height, role: "img", "aria-label": alt };
  return (
    tag("div", { class: "aoi-legend" }, title + legend(series, roles)) +
    tag("svg", picture, tag("g", { class: "aoi-axes" }, axes) + drawn + labels)
  );
}

function control({ name, kind, label, texts }) {
  // Without this attribute JupyterLab takes the arrow keys for itself.
  const keys = { "data-lm-suppress-shortcuts": true };
  const id = `aoi-${Math.random().toString(36).slice(2)}`;
  const row = { class: `aoi-control aoi-${kind}`, "data-name": name };
  if (kind === "choice") {
    const option = (text, value) =>
      tag("label", {}, tag("input", { type: "radio", name: id, value, ...keys }) + escape(text));
    const options = tag("div", {}, texts.map(option).join(""));
    const group = { ...row, role: "radiogroup", "aria-labelledby": id };
    return tag("div", group, tag("span", { id }, escape(label)) + options);
  }
  const range = { id, type: "range", min: 0, max: texts.length - 1, value: 0, ...keys };
  const value = tag("b", { "aria-hidden": true });
  return tag("div", row, tag("label", { for: id }, escape(label)) + tag("input", range) + value);
}

const TICKS = 200; // Stops on the clock's slider.
const PLAY_MS = 24000; // How long the whole time axis takes to play.

// Fill root with an explorer. request(position) must lead to a call of show(frame).
function mount(root, spec, position, request) {
  const button = (act, text) =>
    tag("button", { type: "button", "data-act": act, "data-lm-suppress-shortcuts": true }, text);
  const buttons = button("back", "‹ Back") + button("play", "Play") + button("step", "Step ›");
  const clock = control({ name: "clock", kind: "clock", label: "time", texts: Array(TICKS + 1) });
  root.dataset.explorer = spec.name;
  root.innerHTML = `
    <div class="aoi-controls">${spec.controls.map(control).join("")}</div>
    <div class="aoi-player" hidden>${clock}
      <div class="aoi-stage"><div class="aoi-buttons">${buttons}</div>
      <div class="aoi-cells"></div></div><div class="aoi-story" aria-live="polite"></div></div>
    <div class="aoi-problem" role="alert"></div>
    <div class="aoi-panels"></div>
    <div class="aoi-readouts" role="status"></div>`;
  const $ = (selector) => root.querySelector(selector);
  const rows = [...$(".aoi-controls").children];
  const filled = new Map();
  const fill = (selector, html) => {
    if (filled.get(selector) !== html) $(selector).innerHTML = html;
    filled.set(selector, html);
  };
  // The clock shows a share of the time axis, so it keeps its place when a choice rescales that.
  let [frame, share, playing, width] = [null, 1, 0, 0];
  const span = () => frame.panels.find((p) => p.timed)?.x.limits;
  const timeAt = (part) => (1 - part) * span()[0] + part * span()[1];
  const shareAt = (time) => (time - span()[0]) / (span()[1] - span()[0]);

  function setSlider(row, index, text) {
    const input = row.querySelector("input");
    input.value = index;
    input.setAttribute("aria-valuetext", text);
    input.style.setProperty("--filled", `${(100 * index) / input.max}%`);
    row.querySelector("b").textContent = text;
  }

  function setControls(next) {
    position = [...next];
    spec.controls.forEach(({ kind, texts }, k) => {
      if (kind === "slider") setSlider(rows[k], position[k], texts[position[k]]);
      else rows[k].querySelectorAll("input")[position[k]].checked = true;
    });
  }

  function tell(story) {
    const latest = story.times.findLastIndex((t) => shareAt(t) <= share + 1e-9);
    const cell = ([name, held]) => {
      const content = tag("b", held[latest] ? { class: "aoi-full" } : {}, escape(held[latest] ?? ""));
      return tag("div", {}, content + escape(name));
    };
    const hint = `${story.summary} Press Play or Step.`;
    fill(".aoi-cells", story.cells.map(cell).join(""));
    fill(".aoi-story", escape(share === 1 ? hint : (story.texts[latest] ?? "")));
  }

  function draw() {
    width = $(".aoi-panels").clientWidth;
    if (!frame || !width) return;
    const time = span() && timeAt(share);
    $(".aoi-player").hidden = !span();
    if (span()) setSlider($(".aoi-clock"), Math.round(share * TICKS), +time.toPrecision(3));
    if (span() && frame.story) tell(frame.story);
    const ticks = frame.panels.flatMap((p) => p.y.ticks.map(([, text]) => text.length));
    const left = 10 + CHAR * Math.max(0, ...ticks);
    fill(".aoi-panels", frame.panels.map((p) => panel(p, spec, width, left, time)).join(""));
    const readout = ({ label, text, role }) => {
      const look = { class: "aoi-readout aoi-role", style: paint(spec.roles, role) };
      return tag("div", look, `${tag("span", {}, escape(label))} ${tag("b", {}, escape(text))}`);
    };
    fill(".aoi-readouts", frame.readouts.map(readout).join(""));
  }

  function play(on) {
    cancelAnimationFrame(playing);
    playing = 0;
    $("[data-act=play]").textContent = on ? "Pause" : "Play";
    $(".aoi-story").setAttribute("aria-live", on ? "off" : "polite");
    if (!on) return;
    let last = performance.now();
    const tick = () => {
      share = Math.min(1, share + Math.min(performance.now() - last, 100) / PLAY_MS);
      last = performance.now();
      if (share < 1 && root.isConnected) playing = requestAnimationFrame(tick);
      else play(false);
      draw();
    };
    if (share === 1) share = 0;
    tick();
  }

  $(".aoi-buttons").onclick = ({ target }) => {
    const { act } = target.dataset;
    if (!act) return;
    if (act === "play") return play(!playing);
    play(false);
    const stops = frame.story?.times.map(shareAt) ?? Array.from(Array(20), (_, i) => i / 20);
    if (act === "back") share = stops.findLast((s) => s < share - 1e-9) ?? 0;
    else share = share === 1 ? 0 : (stops.find((s) => s > share + 1e-9) ?? 1);
    share = clamp(share, 0, 1);
    draw();
  };
  $(".aoi-clock").oninput = ({ target }) => {
    play(false);
    share = target.value / TICKS;
    draw();
  };
  rows.forEach((row, k) => {
    row.oninput = ({ target }) => {
      setControls(position.map((index, j) => (j === k ? +target.value : index)));
      request(position);
    };
  });
  setControls(position);
  const watcher = new ResizeObserver(() => {
    if ($(".aoi-panels").clientWidth !== width) requestAnimationFrame(draw);
  });
  watcher.observe(root);

  return {
    setControls,
    show(next) {
      $(".aoi-problem").textContent = next.error ?? next.warning ?? "";
      root.classList.toggle("aoi-failed", "error" in next);
      if (next.panels) frame = next;
      draw();
    },
    stop() {
      play(false);
      watcher.disconnect();
    },
  };
}

// In the static site: bring to life each explorer that still shows its picture.
export function mountStatic() {
  for (const script of document.querySelectorAll(".aoi-explorer > script")) {
    const { spec, position, pool } = JSON.parse(script.textContent);
    const unpack = (item) => {
      if (!Array.isArray(item)) return item;
      const stored = pool[item[0]];
      if (Array.isArray(stored)) return stored.map(unpack);
      return Object.fromEntries(Object.entries(stored).map(([key, v]) => [key, unpack(v)]));
    };
    const request = (at) => {
      const index = at.reduce((sum, i, k) => sum * spec.controls[k].texts.length + i, 0);
      view.show(unpack(pool.at(-1)[index]));
    };
    const view = mount(script.parentElement, spec, position, request);
    request(position);
  }
}

// In Jupyter: ask Python for one frame at a time, always for the latest position.
function render({ model, el }) {
  const root = el.appendChild(document.createElement("div"));
  root.className = "aoi-explorer";
  let wanted = null;
  const same = (a, b) => String(a) === String(b);
  const send = () => {
    const idle = same(model.get("_frame").position, model.get("_position"));
    if (idle && same(wanted, model.get("_position"))) wanted = null;
    if (idle && wanted) {
      model.set("_position", wanted);
      model.save_changes();
    }
    root.setAttribute("aria-busy", wanted !== null);
  };
  const view = mount(root, model.get("_spec"), model.get("_position"), (position) => {
    wanted = position;
    send();
  });
  const receive = () => {
    const frame = model.get("_frame");
    if (!wanted) view.setControls(frame.position);
    view.show(frame);
    send();
  };
  model.on("change:_frame", receive);
  receive();
  return () => {
    model.off("change:_frame", receive);
    view.stop();
  };
}

export default { render };
