// The explorer's controls. report/explorer.py describes the data.
(() => {
  const content = JSON.parse(document.getElementById("explorer-data").textContent);
  const [matrix, head, people, readout, caption] = ["matrix", "head", "people", "numbers", "caption"]
    .map(name => document.getElementById(`explorer-${name}`));
  const section = document.getElementById("explorer"), form = section.querySelector("form"), fields = form.elements;
  const CONFIG = { displayModeBar: false, responsive: true, showTips: false };
  const MARK = { color: "#e0007a", width: 2.5 };
  const chosen = {};
  let view, held = false, clickedAt = -Infinity, turn = 0, times = [], time = content.first.time ?? 0;

  async function unpacked(text) {
    const bytes = Uint8Array.from(atob(text), letter => letter.charCodeAt(0));
    return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
  }

  const number = value => (value === null ? "–" : String(Number(value.toPrecision(3))).replace("-", "−"));
  const pText = p => (p < 0.001 ? "< 0.001" : `= ${number(p)}`);

  // Keeps the user's last choice where it is on offer, also after a view that lacked it; or else the present one.
  function offer(select, options) {
    const before = select.value, values = options.map(([value]) => value);
    select.replaceChildren();
    for (const [value, label] of new Map(options)) select.add(new Option(label, value));
    // Another analysis may have the measure as "Coherence, referential".
    const stem = value => (select.name === "measure" ? value?.split(",")[0] : value);
    const same = wanted => values.find(value => value === wanted) ?? values.find(value => stem(value) === stem(wanted));
    const kept = same(chosen[select.name]) ?? same(before);
    if (kept !== undefined) select.value = kept;
    return select.value;
  }

  // One for each time.
  function chosenKinds() {
    let kinds = content.kinds;
    for (const name of ["analysis", "measure", "band"]) {
      const choice = offer(fields[name], kinds.map(kind => [kind[name], kind[name]]));
      kinds = kinds.filter(kind => kind[name] === choice);
    }
    return kinds;
  }

  // The slider goes through the times that these kinds have, and stays as near as it can to the one that was chosen.
  function atChosenTime(kinds) {
    times = kinds.map(kind => kind.time);
    const distances = times.map(other => Math.abs(other - time)), at = distances.indexOf(Math.min(...distances));
    const text = `${String(times[at]).replace("-", "−")} ms`;
    Object.assign(fields.time, { max: times.length - 1, value: at, ariaValueText: text });
    fields.time_shown.value = text;
    fields.time.closest("label").hidden = times[at] === null;
    return kinds[at];
  }

  function nameOf(pair) {
    const { sites, a, b, symmetry, of_nodes } = view.layout;
    if (of_nodes) return sites[a[pair]];
    return symmetry === "symmetric" ? `${sites[a[pair]]}–${sites[b[pair]]}` : `from ${sites[a[pair]]} to ${sites[b[pair]]}`;
  }

  function wordsFor(pair) {
    const at = name => view.numbers[name][pair];
    if (view.shown[pair] === null) return "no value.";
    if (!view.isQuestion) {
      const margin = at("margin") === null ? "" : ` ± ${number(at("margin"))} (95% CI)`;
      return `mean ${number(at("value"))}${margin}, n = ${at("n")}${view.chance === null ? "" : `; chance is ${number(view.chance)}`}.`;
    }
    const network = at("p_network") === null ? "" : ` Its ${view.grouping} has p ${pText(at("p_network"))}, which applies only to the ${view.grouping} as a whole.`;
    return `effect ${number(at("effect"))} (95% CI ${number(at("ci_low"))} to ${number(at("ci_high"))}), ` +
      `${view.quantity} = ${number(at("effect_size"))}, n = ${at("n")}. Uncorrected p ${pText(at("p"))}; ` +
      `FDR p ${pText(at("p_fdr"))}; family-wise p ${pText(at("p_fwe"))}.${network}`;
  }

  function valuesAt({ who, values }, pair) {
    return new Map(who.map((subject, at) => [subject, values[pair * who.length + at]]).filter(([, value]) => value !== null));
  }

  function markPair(pair) {
    const { x, y, a, b } = view.layout, [row, column] = [a[pair], b[pair]];
    const cell = { type: "rect", x0: column - 0.5, x1: column + 0.5, y0: row - 0.5, y1: row + 0.5, line: MARK };
    const guide = { type: "line", line: { ...MARK, width: 0.7 } };
    Plotly.relayout(matrix, { shapes: [cell, { ...guide, x0: -0.5, x1: cell.x0, y0: row, y1: row },
      { ...guide, x0: column, x1: column, y0: cell.y1, y1: x.length - 0.5 }] });
    const joining = { type: "line", x0: x[row], y0: y[row], x1: x[column], y1: y[column], line: { ...MARK, dash: "dot" } };
    Plotly.relayout(head, { shapes: [...view.outline, joining], annotations: plots.ends(view.layout, [row, column]) });
  }

  function markNode(node) {
    const { x, y } = view.layout, radius = 0.11;
    const ring = { type: "circle", x0: x[node] - radius, x1: x[node] + radius, y0: y[node] - radius, y1: y[node] + radius, line: MARK };
    Plotly.relayout(head, { shapes: [...view.outline, ring] });
  }

  function point(pair) {
    const name = document.createElement("b");
    fields.pair.value = view.pair = pair;
    name.textContent = `${nameOf(pair)}${held ? " (held)" : ""}: `;
    readout.replaceChildren(name, wordsFor(pair), view.sides ? "" : " Single people’s values are not in this page.");
    if (view.layout.of_nodes) markNode(view.layout.a[pair]);
    else markPair(pair);
    people.hidden = !view.sides;
    if (view.sides) Plotly.react(people, { ...plots.people(view, view.sides.map(side => valuesAt(side, pair)), content.subjects), config: CONFIG });
  }

  function captionOf() {
    const what = `${view.measure}, ${view.kind.band}${view.kind.time === null ? "" : `, at ${fields.time_shown.value}`}; ${view.selection.label}.`;
    if (view.layout.of_nodes) {
      return `${what} ${view.layout.lobes ? "Each region on a circle by lobe." : "Each channel on a head, nose up."}${view.isQuestion ? " A star has a family-wise p of 0.05 or less." : ""}`;
    }
    const lines = `The ${view.layout.lobes ? "circle" : "head"} has the ${plots.strongest(view).length} strongest pairs${view.chance === null ? "" : " above chance"}, nose up.`;
    const { symmetry } = view.layout;
    const [below, above] = symmetry === "directed" ? ["", ""] : [" below the diagonal", " above it"];
    const marks = view.isQuestion ? ` A star${below} marks a pair with a family-wise p of 0.05 or less, and a dot${above} a pair of a significant ${view.grouping}.` : "";
    return `${what} The matrix is ordered by region` +
      `${symmetry === "symmetric" ? "" : ", and reads from row to column"}.${marks} ${lines}`;
  }

  async function show() {
    const kinds = chosenKinds(), own = ++turn;
    const labelled = key => [key, `${content.selections[key].type}: ${content.selections[key].label}`];
    const key = offer(fields.selection, kinds.flatMap(kind => Object.keys(kind.views)).map(labelled)), selection = content.selections[key];
    const atTimes = kinds.filter(kind => key in kind.views), kind = atChosenTime(atTimes);
    const stored = selection.sides.map(side => kind.people[side.key]);
    section.ariaBusy = "true";
    const allTimes = await Promise.all(atTimes.map(kind => unpacked(kind.views[key]))), numbers = allTimes[atTimes.indexOf(kind)];
    const sides = await Promise.all((stored.every(Boolean) ? stored : []).map(unpacked));
    if (own !== turn) return;

    const before = held && nameOf(view.pair), isQuestion = "effect" in numbers, chance = numbers.chance?.[0] ?? null;
    const shownOf = numbers => (isQuestion ? numbers.effect_size : numbers.value), shown = shownOf(numbers);
    const measure = kind.measure + (kind.unit === "1" ? "" : ` (${kind.unit})`);
    const signed = isQuestion ? !["η²", "partial η²", "ICC"].includes(selection.size) : kind.signed;
    view = { kind, selection, numbers, shown, signed, chance, isQuestion, measure, layout: content.layouts[kind.layout],
      quantity: isQuestion ? selection.size : measure, sides: sides.length ? sides : null, onTheScale: allTimes.flatMap(shownOf),
      grouping: kind.time === null ? "network" : "cluster" };
    const names = shown.map((_, pair) => nameOf(pair)), drawn = plots.head(view);
    view.outline = drawn.layout.shapes;
    view.pairAt = new Map(names.map((_, pair) => [`${view.layout.a[pair]},${view.layout.b[pair]}`, pair]));
    offer(fields.pair, names.map((name, pair) => [pair, name]));
    caption.textContent = captionOf();
    const changesColumns = matrix.hidden !== view.layout.of_nodes;
    matrix.hidden = view.layout.of_nodes;
    await Promise.all([Plotly.react(matrix, { ...plots.matrix(view), config: CONFIG }), Plotly.react(head, { ...drawn, config: CONFIG })]);
    if (changesColumns) dispatchEvent(new Event("resize"));
    held = names.includes(before);
    point(held ? names.indexOf(before) : plots.strongest(view)[0] ?? 0);
    if (own === turn) section.ariaBusy = "false";
  }

  const pairAt = (row, column) => view.pairAt.get(`${row},${column}`) ?? (view.layout.symmetry === "directed" ? undefined : view.pairAt.get(`${column},${row}`));

  function listen(plot, pairOf) {
    plot.on("plotly_hover", ({ points: [at] }) => {
      if (!held && pairOf(at) !== undefined && pairOf(at) !== view.pair) point(pairOf(at));
    });
    plot.on("plotly_click", ({ points: [at] }) => {
      // A tap arrives twice, as a touch and then as a click.
      const isRepeated = performance.now() - clickedAt < 400 && pairOf(at) === view.pair;
      if (pairOf(at) === undefined || isRepeated) return;
      clickedAt = performance.now();
      held = !(held && pairOf(at) === view.pair);
      point(pairOf(at));
    });
  }

  // To the next cell that has a pair.
  matrix.addEventListener("keydown", event => {
    const step = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] }[event.key];
    if (!step) return;
    event.preventDefault();
    const { a, b, sites } = view.layout;
    const ahead = sites.map((_, far) => view.pairAt.get(`${a[view.pair] + (far + 1) * step[0]},${b[view.pair] + (far + 1) * step[1]}`));
    held = true;
    point(ahead.find(pair => pair !== undefined) ?? view.pair);
  });

  fields.time.addEventListener("input", () => {
    time = times[fields.time.value];
    show();
  });

  form.addEventListener("change", ({ target }) => {
    if (target === fields.time) return;
    if (target !== fields.pair) {
      chosen[target.name] = target.value;
      return show();
    }
    held = true;
    point(Number(target.value));
  });

  section.querySelector(".live").hidden = false;
  for (const [name, value] of Object.entries(content.first.choices ?? {})) offer(fields[name], [[value, value]]);
  show().then(() => {
    listen(matrix, at => pairAt(at.y, at.x));
    listen(head, at => at.customdata ?? at.data.meta);
  });
})();
