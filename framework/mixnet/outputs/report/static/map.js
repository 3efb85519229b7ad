// Leaflet pans and zooms one canvas, which is painted again whenever the map comes to rest.

const MAP_MARGIN = 0.2;
const PICK_PIXELS = 10;

const boundsOf = (points) => L.latLngBounds(points.map(([x, y]) => [y, x]));

/** Return a cleared canvas that covers `bounds`, with the means to place metres on it. */
function viewOf(canvas, bounds, metresPerPixel) {
  const [west, east, south, north] = [bounds.getWest(), bounds.getEast(), bounds.getSouth(), bounds.getNorth()];
  const [width, height] = [(east - west) / metresPerPixel, (north - south) / metresPerPixel];
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  const context = canvas.getContext("2d");
  context.scale(canvas.width / width, canvas.height / height);
  const toScreen = ([x, y]) => [(x - west) / metresPerPixel, (north - y) / metresPerPixel];
  const sides = ([x, y]) => (x < west) | ((x > east) << 1) | ((y < south) << 2) | ((y > north) << 3);
  const touches = (path) => !path.reduce((outside, point) => outside & sides(point), 15);
  return { context, width, height, metresPerPixel, toScreen, touches };
}

class CityMap {
  /** `scene` holds the city, the colours, the design on show, its `ways` and the chosen `line`. */
  constructor(scene, credit, onPick) {
    this.scene = scene;
    this.whole = boundsOf(scene.city.nodes);
    this.canvas = html("canvas");
    this.map = L.map("map", { crs: L.CRS.Simple, minZoom: -16, maxZoom: 3, zoomSnap: 0, scrollWheelZoom: false });
    this.map.attributionControl.setPrefix("Leaflet").addAttribution(html("span", {}, credit).innerHTML);
    this.map.fitBounds(this.whole, { padding: [16, 16] }).setMinZoom(this.map.getZoom() - 1);
    L.control.scale({ imperial: false, position: "topright" }).addTo(this.map);
    this.overlay = L.svgOverlay(this.canvas, this.whole).addTo(this.map);
    this.controls = new Map([...LAYERS].reverse().map((layer) => [layer, this.addControl(layer)]));
    this.map.on({
      moveend: () => this.paint(),
      click: (event) => onPick(this.lineAt(event.latlng)),
      focus: () => this.map.scrollWheelZoom.enable(), // until then, the wheel scrolls the page
      blur: () => this.map.scrollWheelZoom.disable(),
    });
  }

  addControl(layer) {
    const box = html("input", { type: "checkbox", name: layer.name });
    const scale = html("small");
    box.checked = Boolean(layer.isOn);
    box.addEventListener("change", () => this.paint());
    const key = swatch(this.scene.colours[layer.name]);
    byId("layers").append(html("label", {}, box, key, html("span", {}, layer.label, scale)));
    return { box, scale };
  }

  /** Switch a layer on. */
  reveal(name) {
    byId("layers").elements[name].checked = true;
  }

  paint() {
    const bounds = this.map.getBounds().pad(MAP_MARGIN);
    this.view = viewOf(this.canvas, bounds, 2 ** -this.map.getZoom());
    this.overlay.setBounds(bounds);
    for (const way of this.scene.ways) way.path = [];
    for (const layer of LAYERS) {
      const { box, scale } = this.controls.get(layer);
      box.disabled = this.scene.design[layer.name] === null;
      const text = box.checked && !box.disabled ? layer.paint(this.view, this.scene) : "";
      scale.textContent = box.disabled ? "none in this design" : (text ?? "");
    }
  }

  lineAt({ lng, lat }) {
    const distances = this.scene.ways.map((way) => distanceToPath(this.view.toScreen([lng, lat]), way.path));
    const nearest = smallest(distances);
    return nearest <= PICK_PIXELS ? this.scene.ways[distances.indexOf(nearest)].line : null;
  }

  /** Bring the chosen line into view, unless all of it shows already. */
  showLine() {
    const ways = this.scene.ways.filter((way) => way.line === this.scene.line);
    const bounds = boundsOf(ways.flatMap((way) => way.points));
    if (!this.map.getBounds().contains(bounds)) this.map.fitBounds(bounds, { padding: [30, 30] });
  }
}
