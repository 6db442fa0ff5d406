// A hull to turn and zoom, from the lists that scene.py makes.
const WATER = "#0072B2";
const HEAT = [[0, "#ffffb2"], [0.35, "#fecc5c"], [0.65, "#f86b35"], [1, "#a50f26"]];

function colours(scene, load) {
  const most = scene.top || Math.max(...load) || 1;
  return { intensity: scene.patch.map(patch => load[patch]), cmin: 0, cmax: most };
}

function paintScene(box, scene, load) {
  const { intensity, cmax } = colours(scene, load);
  return Plotly.restyle(box, { intensity: [intensity], cmax }, 0);
}

const resetScene = box => box.data && Plotly.relayout(box, { "scene.camera": structuredClone(box.home) });

// The arrow keys turn the hull, + and - zoom, and Home resets the view.
function turnByKey(event) {
  const box = event.currentTarget, step = Math.PI / 18;
  const moves = { ArrowLeft: [step, 0, 1], ArrowRight: [-step, 0, 1], ArrowUp: [0, -step, 1], ArrowDown: [0, step, 1], "+": [0, 0, 0.85], "-": [0, 0, 1.18] };
  if (!box.data || event.ctrlKey || event.metaKey || !(event.key in moves || event.key == "Home")) return;
  event.preventDefault();
  if (event.key == "Home") return resetScene(box);
  const [turn, tilt, zoom] = moves[event.key], { eye, center } = box.layout.scene.camera;
  const [x, y, z] = ["x", "y", "z"].map(axis => eye[axis] - center[axis]);
  const bearing = Math.atan2(y, x) + turn, away = zoom * Math.hypot(x, y, z);
  const height = Math.max(-1.5, Math.min(1.5, Math.atan2(z, Math.hypot(x, y)) + tilt)), level = away * Math.cos(height);
  const moved = { x: center.x + level * Math.cos(bearing), y: center.y + level * Math.sin(bearing), z: center.z + away * Math.sin(height) };
  Plotly.relayout(box, { "scene.camera": { eye: moved, center } });
}

function drawScene(box, scene) {
  const { hull, belt, waterline, level } = scene;
  const ends = values => values.reduce(([a, b], v) => [Math.min(a, v), Math.max(b, v)], [Infinity, -Infinity]);
  const [aft, fore] = ends(hull ? hull.x : waterline.x), [right, left] = ends(hull ? hull.y : waterline.y);
  const [keel, top] = ends(hull ? hull.z : belt.z), length = fore - aft, beam = left - right;
  const unit = Math.max(length / 22, beam / 7), tail = fore + 0.3 * unit, tip = tail + 2.4 * unit;
  const flat = { hoverinfo: "skip", lighting: { ambient: 1, diffuse: 0, specular: 0, fresnel: 0 } };
  const sea = { x: [aft - unit, tip + unit / 2], y: [right - 1.5 * unit, left + 1.5 * unit] };
  const traces = [
    {
      type: "mesh3d", ...belt, ...flat, ...colours(scene, scene.load), intensitymode: "cell", colorscale: HEAT,
      colorbar: {
        title: { text: "kN per metre of waterline", side: "top" }, orientation: "h", thickness: 8, outlinewidth: 0,
        lenmode: "pixels", len: 190, x: 0.99, xanchor: "right", y: 0, yanchor: "bottom",
      },
    },
    {
      type: "scatter3d", mode: "lines", x: waterline.x, y: waterline.y.map(y => 1.02 * y), z: waterline.x.map(() => level),
      line: { color: WATER, width: 6 }, hoverinfo: "skip",
    },
    {
      type: "mesh3d", ...flat, color: "#1b2630", i: [0, 0, 4], j: [1, 2, 5], k: [2, 3, 6], z: Array(7).fill(level + unit / 50),
      x: [tail, tail, tip - unit, tip - unit, tip - unit, tip - unit, tip],
      y: [-0.16, 0.16, 0.16, -0.16, -0.5, 0.5, 0].map(share => share * unit),
    },
    {
      type: "mesh3d", ...flat, color: WATER, opacity: 0.1, i: [0, 0], j: [1, 2], k: [2, 3], z: Array(4).fill(level),
      x: [0, 1, 1, 0].map(end => sea.x[end]), y: [0, 0, 1, 1].map(end => sea.y[end]),
    },
  ];
  if (hull) traces.push({
    type: "mesh3d", ...hull, color: "#cdd4db", flatshading: true, hoverinfo: "skip",
    lighting: { ambient: 0.62, diffuse: 0.45, specular: 0.05, facenormalsepsilon: 0, vertexnormalsepsilon: 0 },
    lightposition: { x: 2e4, y: -1e5, z: 5e4 },
  });
  const z = [keel - unit / 4, top + unit / 4], size = (sea.x[1] - sea.x[0]) / 2.7;
  const axis = range => ({ visible: false, range });
  const away = Math.max(0.85, 1.85 * box.clientHeight / box.clientWidth);
  const layout = {
    margin: { l: 0, r: 0, t: 0, b: 0 }, showlegend: false, uirevision: "kept", paper_bgcolor: "rgba(0,0,0,0)",
    font: { family: "system-ui, sans-serif", size: 11, color: "#55626e" },
    scene: {
      xaxis: axis(sea.x), yaxis: axis(sea.y), zaxis: axis(z), dragmode: "turntable", hovermode: false,
      aspectratio: { x: 2.7, y: (sea.y[1] - sea.y[0]) / size, z: (z[1] - z[0]) / size },
      camera: { eye: { x: 0.25 + 1.2 * away, y: -1.45 * away, z: -0.34 * away }, center: { x: 0.25, y: 0, z: 0.06 } },
      annotations: [{ x: tip - unit, y: 0, z: level, text: "Ahead", showarrow: false, yshift: 20, font: { size: 12, color: "#1b2630" } }],
    },
  };
  Object.assign(box, { home: structuredClone(layout.scene.camera), tabIndex: 0, onkeydown: turnByKey });
  return Plotly.react(box, traces, layout, { displayModeBar: false, responsive: true });
}
