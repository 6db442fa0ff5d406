// The boxes and sliders. They are drawn from the state, and hold nothing of their own.
const $ = id => document.getElementById(id);
const all = selector => [...document.querySelectorAll(selector)];
const make = (tag, ...children) => {
  const element = document.createElement(tag);
  element.append(...children); // strings stay text
  return element;
};

// Each slider: where it stands, its group in the state, its name, label and unit, and its range.
const SLIDERS = [
  ["angles", "hull", "stem_angle", "Stem angle", "°", 15, 60, 0.5],
  ["angles", "hull", "waterline_angle", "Waterline angle", "°", 15, 85, 0.5],
  ["ice", "ice", "thickness", "Thickness", "m", 0.05, 3, 0.05],
  ["ice", "ice", "snow", "Snow", "m", 0, 0.6, 0.02],
  ["ice", "ice", "strength", "Flexural strength", "kPa", 200, 1000, 10],
  ["ice", "ice", "concentration", "Concentration", "%", 10, 100, 5],
  ["ice", "ice", "floe", "Floe size", "m", 2, 100, 1],
  ["ice", "ice", "speed", "Speed", "kn", 0.5, 14, 0.25],
  ["ice", "ship", "power", "Power", "MW", 0, 60, 0.5],
  ["ice", "ship", "open_water_speed", "Open-water speed", "kn"],
];
const BOXES = "[data-hull], [data-ship], [data-ice]";
const nameOf = box => box.dataset.hull ?? box.dataset.ship ?? box.dataset.ice;

function addSlider([place, group, name, label, unit, min, max, step]) {
  const controls = [Object.assign(make("input"), { id: name, inputMode: "decimal" })];
  if (step) controls.push(Object.assign(make("input"), { id: `${name}-slider`, type: "range", min, max, step }));
  for (const control of controls) {
    control.ariaLabel = label;
    control.dataset[group] = name;
  }
  $(place).append(Object.assign(make("div", label, controls[0], make("small", unit), ...controls.slice(1)), { className: "slider" }));
}

// What the user has typed for a box, which comes before the ship's own setting.
function typedFor(box, state) {
  const ship = state.ships[state.current];
  return box.dataset.hull ? ship.design.changes : box.dataset.ship ? ship.typed : state.ice;
}

function drawBoxes(state) {
  const ship = state.ships[state.current];
  $("source").replaceChildren(...Object.entries(state.ships).map(([key, { label }]) => new Option(label, key)));
  $("source").value = state.current;
  document.body.classList.toggle("parametric", Boolean(ship.parametric));
  for (const box of all(BOXES)) {
    const value = String(typedFor(box, state)[nameOf(box)] ?? ship.settings[nameOf(box)] ?? "");
    if (box.type == "range") box.value = parseFloat(value) || 0;
    else if (box.value != value) box.value = value;
    // A ship file may spell a choice in another way than the list does.
    if (box.selectedIndex == -1) box.add(new Option(value, value, false, true));
  }
  $("floe").parentElement.hidden = parseFloat(state.ice.concentration) == 100;
  $("pin").textContent = state.pinned ? "Unpin" : "Pin to compare";
  $("pin").classList.toggle("needs", !state.pinned);
}

// What an empty box stands for in this answer, and which boxes a message asks for.
function drawHints(found, messages) {
  const asks = messages.flatMap(message => message.asks), guessed = found.guessed ?? [];
  const own = name => document.querySelector(`[data-hull=${name}], [data-ship=${name}]`);
  for (const box of all(BOXES)) box.classList.toggle("asked", box.type != "range" && asks.includes(nameOf(box)));
  if (all("#more .asked").length && !all("#ship > .fields .asked").length) $("more").open = true;
  for (const name of ["units", "bow", "up"]) {
    const how = guessed.includes(name) ? "guessed" : "as found";
    own(name).options[0].text = name == "bow" && found.bow && !own(name).value ? `${found.bow}, ${how}` : how;
    own(name).classList.toggle("guessed", guessed.includes(name));
  }
  own("name").placeholder = found.name ?? "";
  own("draft").placeholder = found.draft ? `${+found.draft.toPrecision(4)}, as found` : "";
  own("power").placeholder = found.installed ? `about ${rough(found.engine)}` : "none";
  own("open_water_speed").placeholder = found.installed ? `about ${rough(found.top_speed)}` : "";
  $("floe").placeholder = "small";
}
