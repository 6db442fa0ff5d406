// The answer, as figures and as a chart.
const row = cells => make("tr", ...cells.map(cell => make("td", ...[cell].flat())));
const PARTS = { ice: "#0072B2", breaking: "#0072B2", buoyancy: "#56B4E9", clearing: "#E69F00", open_water: "#999999" };
const PINNED = "#b0568f";

// As the command prints them: the band is far wider than a third digit.
function rough(value) {
  if (value == null) return "–";
  const digits = value.toExponential()[0] == "1" ? 3 : 2;
  return Number(value.toPrecision(digits)).toLocaleString("en-US", { maximumSignificantDigits: 3 });
}
const band = ([, low, high]) => low == null ? "no band" : `${rough(low)} to ${rough(high)}`;

const DOES = [["Speed in this ice", "attainable_speed", "kn"], ["Stops in", "limit_thickness", "m"]];

function drawAnswer(found, at) {
  const { figures } = found;
  document.title = `${found.name} · hullice`;
  $("title").textContent = found.name;
  $("summary").textContent = found.summary;
  $("where").textContent = found.where;
  const headline = (label, values, unit) => make("div", label, make("b", `${rough(values[0])} ${unit}`),
    ...(values[1] == null ? ["No band here"] : ["8 ships in 10 lie within", band(values)]).map(text => make("small", text)));
  $("headlines").replaceChildren(headline("Ice resistance", figures.ice, "kN"), headline("Shaft power needed", figures.power, "MW"));
  for (const list of ["warnings", "guesses"]) $(list).replaceChildren(...found[list].map(note => make("li", note.text)));
  drawFigures(found, at);
  drawPinned(found);
  $("methods").replaceChildren(...found.methods.map(([name, force, inside]) => row([name, `${rough(force)} kN`, inside ? "" : "out of range"])));
  $("command").textContent = found.command;
  $("saved").hidden = !found.saved;
  const engine = found.installed ? `${rough(found.engine)} MW and ${rough(found.pull)} kN of pull` : `the ${rough(found.engine)} MW that this ship needs`;
  $("engine").textContent = found.curve ? `${found.pinned?.curve ? "both " : ""}with ${engine}` : "Give a power";
  drawCurve(found, at);
}

function drawFigures({ figures, parts, installed, ramming }, at) {
  const swatch = (name, style) => {
    const mark = make("i");
    Object.assign(mark.style, { background: PARTS[name] }, style);
    return mark;
  };
  const names = Object.keys(parts), whole = names.reduce((sum, name) => sum + parts[name], 0) || 1;
  $("bar").replaceChildren(...names.map(name => swatch(name, { flex: parts[name] / whole })));
  const rows = names.map(name => [[swatch(name), name[0].toUpperCase() + name.slice(1).replace("_", " ")],
    `${rough(parts[name])} kN`, `${Math.round(100 * parts[name] / whole)} %`]);
  const does = [DOES[0], [`Makes ${+at.speed} kn in`, "capability", "m"], DOES[1]];
  if (installed) rows.push(...does.map(([label, name, unit]) => [label, make("b", `${rough(figures[name][0])} ${unit}`), band(figures[name])]));
  if (ramming != null) rows.push(["By ramming", make("b", ramming ? `${rough(ramming)} kn` : "stuck"), "no band"]);
  $("figures").replaceChildren(...rows.map(row));
}

function drawPinned({ figures, pinned }) {
  if (!pinned?.figures) return $("pinned").replaceChildren(...pinned ? [row([`${pinned.name} cannot be compared. ${pinned.problem}`])] : []);
  const changes = [["Ice resistance", "ice", "kN"], ["Shaft power", "power", "MW"], ...DOES].flatMap(([label, name, unit]) => {
    const before = pinned.figures[name][0], now = figures[name][0], change = 100 * (now / before - 1);
    return before == null ? [] : [[label, `${rough(before)} ${unit}`, now == null || !before ? "" : `${change < 0 ? "−" : "+"}${Math.abs(change).toFixed(1)} %`]];
  });
  $("pinned").replaceChildren(...[[pinned.name, "pinned", "now"], ...pinned.differences, ...changes].map(row));
}

function drawCurve({ curve, ships, pinned }, at) {
  const traces = [], line = (x, y, more) => traces.push({ x, y, mode: "lines", hovertemplate: "%{y:.1f} kn in %{x:.2f} m<extra></extra>", ...more });
  if (curve) {
    const [speed, low, high] = curve.speed, kept = values => values.filter((_, i) => low[i] != null);
    const x = kept(curve.thickness);
    if (x.length) line([...x, ...[...x].reverse()], [...kept(low), ...kept(high).reverse()],
      { name: "8 ships in 10", fill: "toself", fillcolor: "rgba(0,114,178,.13)", mode: "none", hoverinfo: "skip", hovertemplate: "" });
    line(curve.thickness, speed, { name: "This ship", line: { color: WATER, width: 2.5 } });
  }
  if (pinned?.curve) line(pinned.curve.thickness, pinned.curve.speed[0], { name: "Pinned", line: { color: PINNED, dash: "dash" } });
  line([+at.thickness], [+at.speed], { name: "Asked for", mode: "markers", marker: { symbol: "star", size: 14, color: "#D55E00" } });
  if (at.concentration == 100) ships.forEach(([name, thickness, speed, power], i) => line([thickness], [speed], {
    name: `${name}, ${rough(power)} MW`, mode: "markers",
    marker: { symbol: ["square", "diamond", "triangle-up", "circle"][i] + "-open", size: 9, color: "#1b2630" },
  }));
  const axis = text => ({ title: { text, standoff: 4 }, rangemode: "tozero", gridcolor: "#edf1f4", zerolinecolor: "#b9c4cd", fixedrange: true });
  Plotly.react($("chart"), traces, {
    margin: { l: 46, r: 12, t: 6, b: 40 }, xaxis: axis("Ice thickness, m"), yaxis: axis("Speed, kn"),
    legend: { x: 1, xanchor: "right", y: 1, bgcolor: "rgba(255,255,255,.7)" },
    font: { family: "system-ui, sans-serif", size: 11, color: "#55626e" },
  }, { displayModeBar: false, responsive: true });
}
