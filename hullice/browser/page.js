// The page has one state. The boxes are drawn from it, and the server answers for it: the figures,
// the command and the downloads alike. A tab keeps it through a reload, and a copy of a tab has it too.
const SHIPS = {
  araon: "ARAON, a research icebreaker", uikku: "MT Uikku, a small tanker", tanker: "An ice-going tanker",
  particulars: "Type main particulars",
};
const TYPING = 400; // milliseconds without a key, after which what was typed is asked

let state, shown, mostUpload, scene, sceneKey, painting, typing, uploads = 0;
const current = () => state.ships[state.current];
const question = (ship = current()) => ({ design: ship.design, point: { ...state.ice, ...ship.typed }, pinned: state.pinned });
const shipOf = (label, source, more) => ({ label, design: { source, changes: {}, ...more }, typed: {}, settings: {} });
const failure = text => ({ error: { text, asks: [] } });

async function request(address, method, body) {
  const reply = await fetch(address, { method, body }).catch(() => {
    throw failure("hullice has stopped. Start it again, and load this page anew.");
  });
  if (reply.ok) return reply;
  throw await reply.json().catch(() => failure("hullice failed on this. Its terminal says why."));
}
const ask = (what, asked = question()) => request(`ask/${what}`, "POST", JSON.stringify(asked));
const askFor = async (...asked) => (await ask(...asked)).json();

function tell(refusal) {
  if (!refusal.error) throw refusal;
  Object.assign($("error"), { hidden: false, textContent: refusal.error.text });
}

// Every change of the state ends here.
function changed(wait = 0) {
  sessionStorage.state = JSON.stringify(state);
  drawBoxes(state);
  document.body.classList.add("busy");
  $("copy").textContent = "Copy the command";
  clearTimeout(typing);
  if (wait) typing = setTimeout(settled, wait);
  else settled();
}

// One question at a time: what changes meanwhile is asked next, so a slider builds no queue.
// It ends with the answer for the state as it then is, or with nothing if that is refused.
let asking, answered;
function settled() {
  asking ??= (async () => {
    for (let key; (key = JSON.stringify([state.current, question()])) != answered;) {
      const found = await askFor("answer").catch(refusal => refusal);
      if (key != JSON.stringify([state.current, question()])) continue;
      answered = key;
      show(found);
    }
  })().finally(() => {
    asking = null;
    document.body.classList.toggle("busy", uploads > 0);
  });
  return asking.then(() => shown);
}

function show(found) {
  if (found instanceof Error) throw found;
  shown = found.error ? null : found;
  if (found.settings) Object.assign(current(), { settings: found.settings, parametric: found.parametric });
  sessionStorage.state = JSON.stringify(state);
  drawBoxes(state);
  drawHints(found, found.error ? [found.error] : found.warnings);
  document.body.classList.toggle("refused", !shown);
  $("error").hidden = true;
  clearTimeout(painting);
  if (!shown) {
    $("title").textContent = current().typed.name || current().label;
    $("summary").textContent = "";
    return tell(found);
  }
  drawAnswer(found, state.ice);
  // Drawing in 3D can hold up the page, so it waits for a slider to rest.
  const same = JSON.stringify(current().design) == sceneKey;
  painting = setTimeout(same ? () => paintScene($("scene"), scene, found.load) : redraw, scene ? 150 : 0);
}

async function redraw() {
  const key = JSON.stringify(current().design), drawn = await askFor("scene").catch(() => null);
  if (!drawn || key != JSON.stringify(current().design)) return;
  await drawScene($("scene"), scene = drawn);
  sceneKey = $("scene").dataset.design = key;
}

function choose(key) {
  state.current = key;
  clearTimeout(painting);
  scene = sceneKey = answered = null;
  Plotly.purge($("scene"));
  changed();
}

async function upload(files) {
  if (!files.length) return;
  uploads++;
  document.body.classList.add("busy");
  try {
    const tokens = [];
    for (const file of files) {
      if (file.size > mostUpload) throw failure(`The file is over the limit of ${mostUpload / 1e6} MB. Export a coarser mesh.`);
      await file.slice(0, 1).arrayBuffer().catch(() => {
        throw failure(`${file.name} cannot be read. If it is a folder, drop the hull's own file.`);
      });
      tokens.push((await (await request(`upload?name=${encodeURIComponent(file.name)}`, "PUT", file)).json()).token);
    }
    const ship = shipOf(files.map(file => file.name).join(", "), "upload", { tokens });
    // A file that was not read, and that no box can mend, leaves the ship on the page where it is.
    const found = await askFor("answer", question(ship)).catch(refusal => refusal);
    if (found.error && !found.error.asks.length && !("draft" in found)) throw found;
    state.ships[tokens[0]] = Object.assign(ship, { parametric: found.parametric });
    uploads--;
    choose(tokens[0]);
  } catch (refusal) {
    document.body.classList.toggle("busy", --uploads > 0);
    tell(refusal);
  }
}

function edit(box, wait) {
  const typed = typedFor(box, state), name = nameOf(box);
  const undone = { draft: ["waterline"], waterline: ["draft"], bow_form: ["stem_angle", "waterline_angle"] };
  if (typed[name] != box.value) for (const other of undone[name] ?? []) delete typed[other];
  typed[name] = box.value;
  changed(wait);
}

async function download(file) {
  if (!await settled()) return;
  const name = file == "ship.toml" ? `${shown.stem}.toml` : `${shown.stem}-${file}`;
  document.body.classList.add("working");
  try {
    Object.assign(make("a"), { href: URL.createObjectURL(await (await ask(file)).blob()), download: name }).click();
  } finally {
    document.body.classList.remove("working");
  }
}

function listen() {
  for (const box of all(BOXES)) {
    box.oninput = () => edit(box, box.type == "text" ? TYPING : 0);
    box.onchange = settled;
  }
  document.querySelector("form").onsubmit = event => event.preventDefault();
  $("source").onchange = () => choose($("source").value);
  $("reset").onclick = () => resetScene($("scene"));
  $("turn").onclick = async () => {
    if (!await settled()) return;
    const [sign, axis] = shown.bow ?? "+x";
    current().design.changes.bow = (sign == "-" ? "+" : "-") + axis;
    changed();
  };
  $("pin").onclick = async () => {
    if (!state.pinned && !await settled()) return;
    state.pinned = state.pinned ? null : { design: structuredClone(current().design), name: shown.name };
    changed();
  };
  $("copy").onclick = async () => {
    if (!await settled()) return;
    $("command").parentElement.open = true;
    const copied = await navigator.clipboard.writeText(shown.command).then(() => true, () => false);
    $("copy").textContent = copied ? "Copied" : "Select the command to copy it";
  };
  for (const button of all("[data-file]")) button.onclick = () => download(button.dataset.file).catch(tell);
  $("file").onchange = () => {
    upload([...$("file").files]);
    $("file").value = "";
  };
  for (const kind of ["dragover", "dragleave", "drop"]) addEventListener(kind, event => {
    event.preventDefault();
    document.body.classList.toggle("dragging", kind == "dragover");
    if (kind != "drop") return;
    const folder = [...event.dataTransfer.items].map(item => item.webkitGetAsEntry()).find(entry => entry?.isDirectory);
    if (folder) tell(failure(`${folder.name} is a folder. Drop the hull's own file.`));
    else upload([...event.dataTransfer.files]);
  });
  for (const id of ["scene", "chart"]) new ResizeObserver(() => $(id).data && Plotly.Plots.resize($(id))).observe($(id));
}

function firstState({ run, source, changes, label }) {
  const ships = Object.fromEntries(Object.entries(SHIPS).map(([key, text]) => [key, shipOf(text, key)]));
  ships[source] = shipOf(SHIPS[source] ?? label, source, { changes });
  const ice = { thickness: "1", snow: "0", strength: "500", concentration: "100", floe: "", speed: "3" };
  return { run, ships, current: source, ice, pinned: null };
}

SLIDERS.forEach(addSlider);
request("start", "GET").then(reply => reply.json()).then(start => {
  $("most").textContent = (mostUpload = start.most) / 1e6;
  document.querySelector("[data-hull=bow_form]").append(...start.families.map(name => new Option(name)));
  const kept = JSON.parse(sessionStorage.state ?? "{}");
  state = kept.run == start.run ? kept : firstState(start);
  listen();
  changed();
}).catch(tell);
