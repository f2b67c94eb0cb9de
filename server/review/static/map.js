// The portfolio's map. Blocks that would overlap share one mark, which shows the most pressing of them,
// so the page holds a few hundred marks however many blocks there are.

import { addBasemap } from "./basemap.js";

const SPACING_PX = 54;
const NAME_WIDTH_PX = 176;
const CLOSEST_ZOOM = 18;
const GRID_STEPS_DEGREES = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 30, 90];

const frame = document.getElementById("map");
const panel = document.getElementById("in-view");
const legend = [...document.querySelectorAll(".legend li")];
const map = L.map(frame, { maxZoom: CLOSEST_ZOOM, zoomSnap: 0.5, zoomControl: false, attributionControl: false });
const marks = L.layerGroup().addTo(map);
const grid = L.layerGroup().addTo(map);
let tilesShow = false;
let listing = new AbortController();

function span(className, text) {
  return Object.assign(document.createElement("span"), { className, textContent: text });
}

async function fetchAnswer(url, options) {
  const answer = await fetch(url, options);
  // A redirect means that the sign-in has ended.
  if (!answer.ok || answer.redirected) throw new Error(`${answer.status} from ${answer.url}`);
  return answer;
}

function showFailure(error) {
  if (error.name !== "AbortError") panel.replaceChildren(span("error", frame.dataset.failed));
}

async function listBlocks(bounds) {
  listing.abort();
  listing = new AbortController();
  const url = new URL(frame.dataset.blocks, location.href);
  url.searchParams.set("box", bounds.toBBoxString());
  panel.innerHTML = await (await fetchAnswer(url, { signal: listing.signal })).text();
}

function addTiles() {
  if (!frame.dataset.tiles) return;
  L.control.attribution({ prefix: false }).addTo(map);
  // Leaflet reads an attribution as markup.
  const attribution = span("", frame.dataset.attribution).innerHTML;
  const tiles = L.tileLayer(frame.dataset.tiles, { attribution, referrerPolicy: "origin" });
  tiles.once("tileload", () => {
    tilesShow = true;
    grid.clearLayers();
  });
  tiles.addTo(map);
}

// Parallels and meridians give a bearing where there are no tiles.
function drawGrid() {
  grid.clearLayers();
  if (tilesShow) return;
  const view = map.getBounds();
  const [west, south, east, north] = [view.getWest(), view.getSouth(), view.getEast(), view.getNorth()];
  const spacing = ((east - west) / map.getSize().x) * 110;
  const step = GRID_STEPS_DEGREES.find((degrees) => degrees >= spacing) ?? 180;
  const line = (from, to, degrees, iconAnchor) => {
    const text = `${(degrees + 0).toLocaleString(document.documentElement.lang, { maximumFractionDigits: 3 })}°`;
    const icon = L.divIcon({ className: "degrees", html: span("", text), iconSize: null, iconAnchor });
    L.polyline([from, to], { color: "#c2ced4", weight: 1, opacity: 0.5, interactive: false }).addTo(grid);
    L.marker(from, { icon, interactive: false, keyboard: false, zIndexOffset: -1000 }).addTo(grid);
  };
  for (let i = Math.ceil(south / step); i * step < north; i++) line([i * step, east], [i * step, west], i * step, [48, 16]);
  for (let i = Math.ceil(west / step); i * step < east; i++) line([north, i * step], [south, i * step], i * step, [-4, -2]);
}

// Blocks come most pressing first, so a mark stands on the worst of its blocks and hides none that is worse.
function clustersInView(blocks) {
  const view = map.getBounds();
  const clusters = [];
  for (const block of blocks) {
    if (!view.contains(block.place)) continue;
    const point = map.project(block.place);
    let cluster = clusters.find((other) => within(other.point, point, SPACING_PX, SPACING_PX));
    if (!cluster) {
      cluster = { worst: block, point, count: 0, bounds: L.latLngBounds([block.place]), name: block.facility };
      clusters.push(cluster);
    }
    cluster.count += 1;
    cluster.bounds.extend(block.place);
    if (block.facility !== cluster.worst.facility) cluster.name = cluster.worst.locality;
  }
  return clusters;
}

function within(a, b, width, height) {
  return Math.abs(a.x - b.x) < width && Math.abs(a.y - b.y) < height;
}

function openCluster({ bounds }) {
  const splitsCloserUp = map.getZoom() < CLOSEST_ZOOM && bounds.getNorthEast().distanceTo(bounds.getSouthWest()) > 40;
  if (splitsCloserUp) {
    map.fitBounds(bounds, { padding: [SPACING_PX, SPACING_PX] });
    frame.focus();
  } else {
    listBlocks(bounds).then(() => panel.focus(), showFailure);
  }
}

function drawMark(cluster, named) {
  const { worst, count } = cluster;
  const key = legend[worst.kind];
  const html = document.createDocumentFragment();
  html.append(key.querySelector("svg").cloneNode(true));
  if (count > 1) html.append(span("count", count));
  if (named && cluster.name) html.append(span("name", cluster.name));
  const title = `${worst.facility}: ${key.textContent.trim()}${count > 1 ? ` (+${count - 1})` : ""}`;
  const icon = L.divIcon({ className: "pin", iconSize: [48, 48] });
  const mark = L.marker(worst.place, { icon, title, zIndexOffset: -100 * worst.kind, autoPanOnFocus: false }).addTo(marks);
  mark.getElement().append(html);
  mark.getElement().setAttribute("aria-label", title);
  mark.on("click", () => openCluster(cluster));
  mark.on("keydown", ({ originalEvent }) => {
    if (originalEvent.key !== "Enter" && originalEvent.key !== " ") return;
    originalEvent.preventDefault();
    openCluster(cluster);
  });
}

function draw(blocks) {
  drawGrid();
  marks.clearLayers();
  const clusters = clustersInView(blocks);
  for (const cluster of clusters) {
    const crowds = (other) => other !== cluster && within(other.point, cluster.point, NAME_WIDTH_PX, SPACING_PX);
    drawMark(cluster, !clusters.some(crowds));
  }
  // Going back from a survey returns to the same view.
  history.replaceState({ centre: map.getCenter(), zoom: map.getZoom() }, "");
  return listBlocks(map.getBounds()).catch(showFailure);
}

async function start() {
  const { names, points } = await (await fetchAnswer(frame.dataset.points)).json();
  const blocks = points
    .map(([lat, lng, kind, facility, locality]) => ({
      place: L.latLng(lat, lng),
      kind,
      facility: names[facility],
      locality: names[locality],
    }))
    .sort((a, b) => a.kind - b.kind);
  if (history.state?.centre) map.setView(history.state.centre, history.state.zoom);
  else map.fitBounds(L.latLngBounds(blocks.map((block) => block.place)), { padding: [SPACING_PX, SPACING_PX], maxZoom: 15 });
  L.control.zoom({ zoomInTitle: frame.dataset.zoomIn, zoomOutTitle: frame.dataset.zoomOut }).addTo(map);
  L.control.scale({ imperial: false }).addTo(map);
  addTiles();
  map.on("moveend", () => draw(blocks));
  await Promise.all([draw(blocks), addBasemap(map, frame.dataset.base, JSON.parse(frame.dataset.grid))]);
  performance.mark("grieta-map-ready");
}

start().catch(showFailure);
