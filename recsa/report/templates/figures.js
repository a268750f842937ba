// The motif map, and the guide tree with its heat map. A large family is sampled in tree order.
{
  const MOST = 80, ROW = 14, LONGEST_LABEL = 26;
  const shown = treeOrder.filter((_, place) => place % Math.ceil(count / MOST) === 0);
  const label = (k) => family.names[k].length > LONGEST_LABEL ? `${family.names[k].slice(0, LONGEST_LABEL - 1)}…` : family.names[k];
  const labelWidth = 7.2 * Math.max(...shown.map((k) => label(k).length)) + 12;
  if (shown.length < count) {
    byId("sampled").textContent = `The figures show ${shown.length} of the ${count} sequences, spread evenly over the tree.`;
  }

  const add = (parent, tag, attributes, text) => {
    const element = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
    for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
    if (text !== undefined) element.textContent = text;
    return element;
  };
  const addNames = (svg, x) => shown.forEach((k, place) => {
    add(add(svg, "text", { x, y: place * ROW + 11 }, label(k)), "title", {}, family.names[k]);
  });

  const drawMap = (parent) => {
    const lengths = shown.map((k) => family.residueConfidence[k].length), longest = Math.max(...lengths);
    const width = Math.max(parent.clientWidth, labelWidth + 200), scale = (width - labelWidth - 45) / longest;
    const svg = add(parent, "svg", { width, height: shown.length * ROW + 2 });
    addNames(svg, 0);
    shown.forEach((k, place) => {
      const y = place * ROW;
      add(svg, "rect", { x: labelWidth, y: y + 6, width: lengths[place] * scale, height: 2, fill: "#b9c2cb" });
      add(svg, "text", { x: labelWidth + lengths[place] * scale + 5, y: y + 11, fill: "#77818b" }, lengths[place]);
      for (const [, start, end, name, colour] of family.domains.filter(([owner]) => owner === k)) {
        const edges = { x: labelWidth + start * scale, y: y + 1.5, width: (end - start) * scale, height: 11 };
        const outline = add(svg, "rect", { ...edges, rx: 4, fill: `${colour}22`, stroke: colour, class: "domain" });
        add(outline, "title", {}, `${name}: ${start + 1} to ${end}`);
      }
      for (const site of family.sites.filter((site) => k in site.spans)) {
        const [start, end] = site.spans[k];
        const edges = { x: labelWidth + start * scale, y: y + 3, width: Math.max((end - start) * scale, 2), height: 8 };
        add(add(svg, "rect", { ...edges, rx: 2, fill: site.colour }), "title", {}, `${site.name}: ${start + 1} to ${end}`);
      }
    });
  };

  const addTree = (svg, width) => {
    const top = family.joins.at(-1)[2] || 1;
    const points = new Map(shown.map((k, place) => [k, [width, place * ROW + 7]]));
    let path = "";
    family.joins.forEach(([a, b, height], k) => {
      const children = [points.get(a), points.get(b)].filter(Boolean), x = 1 + (width - 1) * (1 - height / top);
      if (children.length < 2) return points.set(count + k, children[0]);
      const [[x1, y1], [x2, y2]] = children;
      path += `M${x1} ${y1}H${x}V${y2}H${x2}`;
      points.set(count + k, [x, (y1 + y2) / 2]);
    });
    add(svg, "path", { d: path, fill: "none", stroke: "#55606b" });
  };

  const addHeatMap = (svg, x, cell) => {
    const rows = shown.map(rowOf);
    const filled = rows.map((row) => Array.from(row.matchAll(/[^-]/g), (found) => found.index));
    const colour = (share) => `hsl(208 62% ${97 - 72 * share}%)`;
    rows.forEach((a, i) => rows.forEach((b, j) => {
      let aligned = 0, equal = 0;
      for (const column of filled[i]) {
        aligned += b[column] !== "-";
        equal += b[column] === a[column];
      }
      const share = equal / Math.max(aligned, 1);
      const square = add(svg, "rect", { x: x + j * cell, y: i * ROW, width: cell, height: ROW, fill: colour(share), "shape-rendering": "crispEdges" });
      add(square, "title", {}, `${family.names[shown[i]]} and ${family.names[shown[j]]}: ${Math.round(100 * share)}%`);
    }));
    const y = shown.length * ROW + 8;
    for (let k = 0; k <= 10; k++) add(svg, "rect", { x: x + 22 + 10 * k, y, width: 10, height: 10, fill: colour(k / 10) });
    add(svg, "text", { x, y: y + 9 }, "0%");
    add(svg, "text", { x: x + 137, y: y + 9 }, "100%");
  };

  if (byId("map")) drawMap(byId("map"));
  if (byId("tree")) {
    const room = byId("tree").clientWidth, treeWidth = Math.min(200, room / 5), x = treeWidth + 5 + labelWidth;
    const cell = Math.max(Math.min((room - x) / shown.length, 2 * ROW), 4);
    const svg = add(byId("tree"), "svg", { width: x + Math.max(cell * shown.length, 170), height: shown.length * ROW + 22 });
    addTree(svg, treeWidth);
    addNames(svg, treeWidth + 5);
    addHeatMap(svg, x, cell);
  }
}
