// Joins the data to the page: the switch between methods, the list of lines, and the charts.

function tableOf([header, ...rows]) {
  const row = (tag, cells) => html("tr", {}, ...cells.map((cell) => html(tag, {}, cell)));
  return html("table", {}, html("thead", {}, row("th", header)), html("tbody", {}, ...rows.map((cells) => row("td", cells))));
}

function lineDetails(line) {
  const facts = Object.entries(line.facts).map(([label, text]) => html("div", {}, html("dt", {}, label), html("dd", {}, text)));
  return [
    html("h3", { class: "name" }, swatch(line.colour), `Line ${line.id}`),
    html("dl", { class: "facts" }, ...facts),
    figure(line.load),
    html("h3", {}, "Headways by period"),
    tableOf(line.periods),
  ];
}

function lineList(lines, onPick) {
  const table = tableOf([["Line", "Rides", "Buses", "km"], ...lines.map((line) => ["", ...line.brief])]);
  [...table.tBodies[0].rows].forEach((row, i) => {
    row.cells[0].append(html("button", { type: "button" }, swatch(lines[i].colour), lines[i].id));
    row.addEventListener("click", () => onPick(lines[i]));
  });
  return [html("h3", {}, "Bus lines"), html("p", { class: "note" }, "Choose a line, here or on the map."), table];
}

function explore({ city, designs, colours, credit }) {
  const scene = { city: unpackCity(city), colours, ways: [], line: null };
  const map = new CityMap(scene, credit, pick);

  function pick(line) {
    scene.line = line;
    const back = html("button", { type: "button", class: "back" }, "← All lines");
    back.addEventListener("click", () => pick(null));
    const none = [html("h3", {}, "No bus lines"), html("p", { class: "note" }, "Everybody rides on demand or walks.")];
    const list = () => (scene.design.lines ? lineList(scene.design.lines, pickFromList) : none);
    byId("panel").replaceChildren(...(line ? [back, ...lineDetails(line)] : list()));
    byId("panel").scrollTop = 0;
    showBuses(scene.design.lines, line);
    map.paint();
  }

  function pickFromList(line) {
    map.reveal("lines");
    pick(line);
    map.showLine();
    byId("panel").querySelector(".back").focus({ preventScroll: true });
  }

  function show(design) {
    Object.assign(scene, { design, ways: laidOut(scene.city, design.lines ?? []) });
    byId("charts").replaceChildren(...design.charts.map(figure));
    if (byId("shown")) byId("shown").textContent = `: ${design.name}`;
    pick(null);
  }

  byId("methods")?.addEventListener("change", (event) => show(designs[event.target.value]));
  if (!designs[0].lines) map.reveal("rides");
  show(designs[0]);
}

/** Chart the metrics against one of the varied keys at a time. */
function browse(axes) {
  const show = (charts) => byId("charts").replaceChildren(...charts.map(figure));
  byId("axes")?.addEventListener("change", (event) => show(axes[event.target.value]));
  show(axes[0]);
}

const data = JSON.parse(byId("data").textContent);
if (data.axes) browse(data.axes);
else explore(data);
