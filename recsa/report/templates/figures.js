// The layouts, the motif map, and the guide tree with its heat map. A large family is sampled in tree order.
{
  const MOST = 80, ROW = 14, LONGEST_LABEL = 26;
  const shown = treeOrder.filter((_, place) => place % Math.ceil(count / MOST) === 0);
  const label = (k) => family.names[k].length > LONGEST_LABEL ? `${family.names[k].slice(0, LONGEST_LABEL - 1)}…` : family.names[k];
  const labelWidth = 7.2 * Math.max(...shown.map((k) => label(k).length)) + 12;
  if (shown.length < count) {
    byId("sampled").textContent = `The figures show ${shown.length} of the ${count} sequences, spread evenly over the tree.`;
  }

  const add = addToSvg;
  const addPicture = (parent, width, height) => add(parent, "svg", { width, height, viewBox: `0 0 ${width} ${height}` });
  const addNames = (svg, x) => shown.forEach((k, place) => {
    add(add(svg, "text", { x, y: place * ROW + 11 }, label(k)), "title", {}, family.names[k]);
  });

  // A line for each member, with its domains. `decorate` adds to it.
  const drawMap = (parent, members, pitch, noteWidth, decorate) => {
    const lengths = members.map((k) => family.residueConfidence[k].length), longest = Math.max(...lengths);
    const left = 7.2 * Math.max(...members.map((k) => label(k).length)) + 12;
    const width = Math.max(parent.clientWidth, left + noteWidth + 155), scale = (width - left - noteWidth) / longest;
    const svg = addPicture(parent, width, members.length * pitch + 2);
    members.forEach((k, place) => {
      const line = add(svg, "g", { transform: `translate(0 ${place * pitch + (pitch - ROW) / 2})` });
      const bar = (start, end, y, height, attributes, title) => {
        const edges = { x: left + start * scale, y, width: Math.max((end - start) * scale, 2), height };
        const element = add(line, "rect", { ...edges, ...attributes });
        if (title) add(element, "title", {}, `${title}: ${numberOf(k, start)}${end - start > 1 ? ` to ${numberOf(k, end - 1)}` : ""}`);
      };
      add(add(line, "text", { x: 0, y: 11 }, label(k)), "title", {}, family.names[k]);
      bar(0, lengths[place], 6, 2, { fill: "#b9c2cb" });
      for (const [, start, end, name, colour] of family.domains.filter(([owner]) => owner === k)) {
        bar(start, end, 1.5, 11, { rx: 4, fill: `${colour}22`, stroke: colour, class: "domain" }, name);
      }
      const note = decorate(k, place, bar) ?? "";
      add(line, "text", { x: left + lengths[place] * scale + 5, y: 11, fill: "#77818b" }, `${lengths[place]}${note}`);
    });
  };

  const addBound = (k, _, bar) => {
    for (const site of family.sites.filter((site) => k in site.spans)) {
      bar(...site.spans[k], 3, 8, { rx: 2, fill: site.colour }, site.name);
    }
  };

  const addShared = (k, place, bar) => {
    const row = rowOf(k), [start, end] = family.core.map((column) => residuesBefore(row, column));
    if (start < end) bar(start, end, 5, 4, { fill: "#55606b" }, "The shared core");
    for (const [column, name, isLeading] of family.marked) {
      const residue = isLeading && row[column] !== "-" ? residuesBefore(row, column) : -1;
      if (residue >= 0) bar(residue, residue + 1, -1, 16, { fill: "#b3261e" }, name);
    }
    return family.domains.length ? ` residues; ${family.layouts[place][1]} of ${count} have this layout` : " residues";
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

  if (byId("map")) drawMap(byId("map"), shown, ROW, 45, addBound);
  drawMap(byId("layout"), family.layouts.map(([k]) => k), 20, family.domains.length ? 250 : 90, addShared);
  if (byId("tree")) {
    const room = byId("tree").clientWidth, treeWidth = Math.min(200, room / 5), x = treeWidth + 5 + labelWidth;
    const cell = Math.max(Math.min((room - x) / shown.length, 2 * ROW), 4);
    const svg = addPicture(byId("tree"), x + Math.max(cell * shown.length, 170), shown.length * ROW + 22);
    addTree(svg, treeWidth);
    addNames(svg, treeWidth + 5);
    addHeatMap(svg, x, cell);
  }
}
