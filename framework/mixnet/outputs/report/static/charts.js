// Small SVG charts, drawn again whenever their width changes. report/chart.py describes them.

const heightOf = (chart) => (chart.kind === "paths" ? 420 : 200);
const DASHES = ["", "6 3", "2 3", "8 3 2 3"];

function ticks(low, high, count, { isClock, isWhole }) {
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const steps = isClock ? [1 / 60, 1 / 12, 0.25, 0.5, 1, 2, 3, 6, 12] : [1, 2, 5, 10].map((n) => n * power);
  const step = Math.max(steps.find((s) => s >= rough) ?? 24 * Math.ceil(rough / 24), isWhole ? 1 : 0);
  const first = Math.floor(low / step + 1e-9);
  return Array.from({ length: Math.ceil(high / step - 1e-9) - first + 1 }, (_, i) => (first + i) * step);
}

function yAxis(chart) {
  const values = chart.series.flatMap((series) => series.y);
  let [low, high] = [chart.kind === "points" ? smallest(values) : 0, largest(values)];
  if (!(high > low)) [low, high] = [Math.max(low - 1, 0), low + 1];
  return ticks(low, high, 4, { isWhole: values.every(Number.isInteger) });
}

function xAxis(chart, width) {
  if (chart.categories) {
    const room = Math.max(4, Math.floor(width / chart.categories.length / 6.5));
    const short = (text) => (text.length > room ? `${text.slice(0, room - 1)}…` : text);
    const marks = chart.categories.map((text, index) => [index, short(text)]);
    return { low: -0.5, high: marks.length - 0.5, marks };
  }
  const values = chart.series.flatMap((series) => series.x);
  let [low, high] = [smallest(values), largest(values)];
  const margin = high > low ? (chart.kind === "points" ? (high - low) / 20 : 0) : 0.5;
  [low, high] = [low - margin, high + margin];
  const kind = { isClock: chart.is_clock, isWhole: !chart.is_clock && values.every(Number.isInteger) };
  const own = [...new Set(values)].sort((a, b) => a - b);
  const hasRoom = own.every((x, i) => !i || ((x - own[i - 1]) / (high - low)) * width > 45);
  const all = chart.kind === "points" && hasRoom ? own : ticks(low, high, Math.max(3, width / 50), kind);
  const inside = all.filter((t) => t >= low && t <= high);
  return { low, high, marks: inside.map((t) => [t, chart.is_clock ? clock(t) : number(t)]) };
}

const MARKS = {
  // `x` holds the edges of the bins, and `y` a value for each bin.
  bars: ({ x, y, colour }, X, Y) =>
    y.map((value, i) => {
      const box = { x: X(x[i]), y: Y(value), height: Y(0) - Y(value), fill: colour };
      const width = Math.max(X(x[i + 1]) - X(x[i]) - 1, 0.5);
      const tip = `${number(x[i])} to ${number(x[i + 1])}: ${number(value)}`;
      return svg("rect", { ...box, width }, svg("title", {}, tip));
    }),
  steps({ x, y, colour, is_bare: isBare }, X, Y, index) {
    const d = `M${X(x[0])},${Y(0)}${y.map((value, i) => `V${Y(value)}H${X(x[i + 1])}`).join("")}V${Y(0)}`;
    const stroke = { stroke: colour, "stroke-width": 1.6, "stroke-dasharray": DASHES[index % 4] };
    return [svg("path", { d, fill: colour, "fill-opacity": isBare ? 0 : 0.12, ...stroke })];
  },
  // `sizes` holds the number of points in each path. Later series are drawn bolder.
  paths({ x, y, sizes, colour }, X, Y, index) {
    let next = 0;
    const point = () => `${X(x[next]).toFixed(1)},${Y(y[next++]).toFixed(1)}`;
    const d = sizes.map((size) => `M${Array.from({ length: size }, point).join(" ")}`).join("");
    return [svg("path", { d, fill: "none", stroke: colour, "stroke-width": 0.8 + 1.2 * index })];
  },
  points({ x, y, colour, name }, X, Y, index, chart) {
    const points = x.map((value, i) => `${X(value)},${Y(y[i])}`).join(" ");
    const stroke = { stroke: colour, "stroke-width": 2, "stroke-dasharray": DASHES[index % 4] };
    const dots = x.map((value, i) => {
      const tip = svg("title", {}, `${name} ${number(y[i])}`.trim());
      return svg("circle", { cx: X(value), cy: Y(y[i]), r: 4, fill: colour }, tip);
    });
    return chart.categories ? dots : [svg("polyline", { points, fill: "none", ...stroke }), ...dots];
  },
};

function plot(chart, width) {
  const levels = yAxis(chart);
  const left = 12 + 7 * largest(levels.map((level) => number(level).length));
  const [right, top, bottom] = [width - 16, 24, heightOf(chart) - 38];
  const { low, high, marks } = xAxis(chart, right - left);
  const X = (x) => left + ((x - low) / (high - low)) * (right - left);
  const Y = (y) => bottom - ((y - levels[0]) / (levels.at(-1) - levels[0])) * (bottom - top);
  const text = (x, y, anchor, words) => svg("text", { x, y, "text-anchor": anchor }, words);
  return svg(
    "svg",
    { width, height: heightOf(chart), role: "img", "aria-label": chart.title },
    ...levels.flatMap((level) => [
      svg("path", { class: "rule", d: `M${left},${Y(level)}H${right}` }),
      text(left - 6, Y(level) + 4, "end", number(level)),
    ]),
    ...marks.map(([x, words]) => text(X(x), bottom + 16, "middle", words)),
    text(0, 11, "start", chart.y_label),
    text((left + right) / 2, heightOf(chart) - 4, "middle", chart.x_label),
    ...chart.series.flatMap((series, index) => MARKS[chart.kind](series, X, Y, index, chart)),
  );
}

function chartKey({ name, colour, sizes }, index) {
  const stroke = { stroke: colour, "stroke-width": 2.5, "stroke-dasharray": sizes ? "" : DASHES[index % 4] };
  return html("span", {}, svg("svg", { width: 22, height: 8 }, svg("path", { d: "M0,4H22", ...stroke })), name);
}

function figure(chart) {
  const area = html("div", { class: "plot", style: `height:${heightOf(chart)}px` });
  if (chart.series.some((series) => series.y.length)) {
    const draw = () => area.clientWidth && area.replaceChildren(plot(chart, area.clientWidth));
    new ResizeObserver(draw).observe(area);
  } else area.append(html("p", { class: "note" }, "There is nothing to show."));
  const keys = chart.series.some((series) => series.name) ? chart.series.map(chartKey) : [];
  const note = html("p", { class: "note" }, chart.note);
  return html("figure", {}, html("h3", {}, chart.title), note, area, html("div", { class: "keys" }, ...keys));
}
