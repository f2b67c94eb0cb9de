// Coasts, borders and towns, drawn under the tiles, so that the map shows something with no internet.

const LAND = { stroke: true, color: "#f7f5ef", weight: 1, fillColor: "#f7f5ef", fillOpacity: 1, fillRule: "nonzero" };
const LINES = {
  regions: { color: "#d5d0c2", weight: 1 },
  coasts: { color: "#8fb2c2", weight: 1 },
  borders: { color: "#8a8577", weight: 1.5 },
};
const MAX_TOWNS = 40;

// `address` has CELL for a cell's name. `grid` is as server/presentation/basemap/cells.py cuts the data.
export function addBasemap(map, address, grid) {
  map.createPane("base").style.zIndex = 150;
  map.createPane("towns").style.zIndex = 160;
  const options = { renderer: L.canvas({ pane: "base" }), interactive: false, pane: "base" };
  const ground = L.layerGroup().addTo(map);
  const towns = L.layerGroup().addTo(map);
  const loaded = new Map();
  let shown = "";

  function points(steps) {
    let [x, y] = [0, 0];
    const line = [];
    for (let at = 0; at < steps.length; at += 2) {
      line.push([(y += steps[at + 1]) / grid.units, (x += steps[at]) / grid.units]);
    }
    return line;
  }

  function namesInView() {
    const view = map.getBounds();
    if (Math.max(view.getEast() - view.getWest(), view.getNorth() - view.getSouth()) > grid.widest) return ["world"];
    const cell = (degrees) => Math.floor(degrees / grid.degrees);
    const names = [];
    for (let column = cell(view.getWest()); column <= cell(view.getEast()); column++) {
      for (let row = cell(view.getSouth()); row <= cell(view.getNorth()); row++) names.push(`${column}_${row}`);
    }
    return names;
  }

  async function load(name) {
    if (!loaded.has(name)) loaded.set(name, await (await fetch(address.replace("CELL", name))).json());
    return loaded.get(name);
  }

  function drawGround(cells) {
    ground.clearLayers();
    L.polygon(cells.flatMap((cell) => cell.land.map((ring) => [points(ring)])), { ...options, ...LAND }).addTo(ground);
    for (const [kind, style] of Object.entries(LINES)) {
      L.polyline(cells.flatMap((cell) => cell[kind].map(points)), { ...options, ...style }).addTo(ground);
    }
  }

  function drawTowns(cells) {
    towns.clearLayers();
    const [view, taken] = [map.getBounds(), []];
    for (const [name, longitude, latitude] of cells.flatMap((cell) => cell.towns).sort((a, b) => a[3] - b[3])) {
      if (taken.length === MAX_TOWNS || !view.contains([latitude, longitude])) continue;
      const point = map.project([latitude, longitude]);
      if (taken.some((other) => Math.abs(other.x - point.x) < 110 && Math.abs(other.y - point.y) < 30)) continue;
      taken.push(point);
      const html = Object.assign(document.createElement("span"), { textContent: name });
      const icon = L.divIcon({ className: "town", html, iconSize: null, iconAnchor: [3, 9] });
      L.marker([latitude, longitude], { icon, interactive: false, keyboard: false, pane: "towns" }).addTo(towns);
    }
  }

  async function draw() {
    const names = namesInView();
    const cells = await Promise.all(names.map(load));
    if (String(names) !== String(namesInView())) return;
    if (String(names) !== shown) drawGround(cells);
    shown = String(names);
    drawTowns(cells);
  }

  // The marks matter more than what lies under them, so a failure here leaves the map bare.
  map.on("moveend", () => draw().catch(() => {}));
  return draw().catch(() => {});
}
