// The line on the map, and its fold and elevations against CDP. A click on either goes to that place.
import { byId, COLOURS, goTo, interpolate, nearest, read } from "./common.js";
import { NEAR_PIXELS, Panel } from "./panel.js";

let [bins, dropped] = [null, null];
const binAt = ({ x, y }) => nearest(bins.cdp.map((_, index) => index), (index) => Math.hypot(bins.easting[index] - x, bins.northing[index] - y));
const readBin = (index) => read([["CDP", bins.cdp[index], 0], ["E", bins.easting[index], 0], ["N", bins.northing[index], 0], ["Fold", bins.fold[index], 0]]);
const MOST_NAMED = 8;

function hovered(point) {
  readBin(binAt(point));
  const near = dropped.record.map((_, index) => index).filter((index) => map.apart({ x: dropped.easting[index], y: dropped.northing[index] }, point) < NEAR_PIXELS / 2);
  const named = near.slice(0, MOST_NAMED).map((index) => `${dropped.record[index]}/${dropped.channel[index]}`).join(", ");
  if (named) byId("readout").append(`   Dropped (record/channel): ${named}${near.length > MOST_NAMED ? ` and ${near.length - MOST_NAMED} more` : ""}`);
}
const map = new Panel("map", { clicked: (point) => goTo(bins.cdp[binAt(point)]), hovered });
const profile = new Panel("profile", {
  clicked: ({ x }) => goTo(x),
  hovered: ({ x }) => readBin(nearest(bins.cdp.map((_, index) => index), (index) => Math.abs(bins.cdp[index] - x))),
});
export const mapPanels = [map, profile];

const dots = (x, y, name, marker) => ({ x, y, name, marker, mode: "markers", hoverinfo: "skip" });
const range = (span) => (span ? { range: span } : { autorange: true });

export function drawMap({ shots, receivers, ...others }, cdp) {
  ({ bins, dropped } = others);
  const heights = [...shots.elevation, ...receivers.elevation];
  const [lowest, highest] = [Math.min(...heights), Math.max(...heights)];
  const relief = highest - lowest || 10;
  const here = (values) => interpolate(cdp, bins.cdp.map((each, index) => [each, values[index]]));
  const most = bins.fold.reduce((one, other) => Math.max(one, other), 1);
  const shades = ["#fde725", "#21918c", "#440154"];
  const [shot, cross] = [{ symbol: "star", color: "black", size: 4 }, { symbol: "x-thin", size: 6, line: { color: "red", width: 1.2 } }];
  const legend = { orientation: "h", x: 0, y: 0, yanchor: "bottom", bgcolor: "#ffffff00", font: { size: 10 } };
  map.entitle("Map", [{ label: "Fold", colours: shades, ends: [0, most] }]);
  map.overlay([
    { ...dots(bins.easting, bins.northing, "Bins", { color: bins.fold, cmin: 0, cmax: most, colorscale: shades.map((shade, at) => [at / 2, shade]), size: 11 }), showlegend: false },
    dots(shots.easting, shots.northing, "Shots", { ...shot, color: "white", line: { color: "black", width: 0.5 }, size: 6 }),
    dots(dropped.easting, dropped.northing, "Dropped traces", cross),
    { ...dots([here(bins.easting)], [here(bins.northing)], "Shown", { symbol: "circle-open", color: "#ff6a00", size: 18, line: { width: 3 } }), showlegend: false },
  ], [], {
    xaxis: { title: { text: "Easting (m)" }, tickformat: "d", nticks: 4, ...range(map.view.x) },
    yaxis: { title: { text: "Northing (m)", standoff: 0 }, tickformat: "d", tickangle: -90, nticks: 4, scaleanchor: "x", ...range(map.view.y) },
    showlegend: true,
    legend,
  });
  profile.entitle("Elevation and fold", [{ label: "Fold", colours: ["#d8dee5", "#d8dee5"] }]);
  profile.overlay([
    { x: bins.cdp, y: bins.fold, yaxis: "y2", fill: "tozeroy", fillcolor: "#8090a040", mode: "none", showlegend: false },
    dots(receivers.cdp, receivers.elevation, "Receivers", { color: COLOURS[0], size: 3 }),
    dots(shots.cdp, shots.elevation, "Shots", shot),
  ], [], {
    xaxis: { title: { text: "CDP" }, ...range(profile.view.x) },
    yaxis: { title: { text: "Elevation (m)" }, range: profile.view.y ?? [lowest - 0.35 * relief, highest + 0.1 * relief] },
    yaxis2: { overlaying: "y", side: "right", range: [0, 1.3 * most], showgrid: false, ticklabelposition: "inside", tickmode: "auto", nticks: 4, fixedrange: true },
    shapes: [{ type: "line", x0: cdp, x1: cdp, yref: "paper", y0: 0, y1: 1, line: { color: "#ff6a00", width: 1.5 } }],
    showlegend: true,
    legend,
  });
}
