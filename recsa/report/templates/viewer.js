// The alignment viewer. A canvas stays in view and draws only the cells that it shows.
{
  const CELL = 11, ROW = 17, TRACK = 24, HEAD = 2 * ROW + 2 * TRACK + 4;
  const FONT = '13px ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace';
  const INK = "#1d2329", QUIET = "#77818b";
  const viewer = byId("viewer"), sheet = viewer.firstElementChild, canvas = sheet.firstElementChild;
  const pen = canvas.getContext("2d");
  const inputOrder = family.names.map((_, sequence) => sequence);
  const longestName = family.names.reduce((most, name) => Math.max(most, name.length), 12);
  let order = inputOrder, found = -1, left = 0, width = 0, height = 0;

  const resize = () => {
    left = Math.min(8 * longestName + 14, Math.max(110, 0.3 * viewer.clientWidth));
    sheet.style.width = `${Math.max(left + family.width * CELL + 8, viewer.clientWidth)}px`;
    sheet.style.height = `${HEAD + count * ROW + 4}px`;
    [width, height] = [viewer.clientWidth, viewer.clientHeight];
    [canvas.style.width, canvas.style.height] = [`${width}px`, `${height}px`];
    [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
    pen.scale(devicePixelRatio, devicePixelRatio);
    draw();
  };
  const xOf = (column) => left + column * CELL - viewer.scrollLeft;
  const yOf = (place) => HEAD + place * ROW - viewer.scrollTop;
  const box = (colour, ...edges) => {
    pen.fillStyle = colour;
    pen.fillRect(...edges);
  };
  const write = (colour, text, x, y) => {
    pen.fillStyle = colour;
    pen.fillText(text, x, y + 13);
  };

  const drawRow = (sequence, y, first, stop, sites) => {
    const row = rowOf(sequence), fade = byId("fade").checked;
    const bound = sites.filter((site) => sequence in site.spans).map((site) => site.columns);
    let residue = residuesBefore(row, first), bold = false;
    pen.font = FONT;
    for (let column = first; column < stop; column++) {
      const letter = row[column], x = xOf(column);
      if (letter === "-") {
        box("#b9c2cb", x + 3, y + 8, CELL - 6, 1);
        continue;
      }
      if (bold !== bound.some(([low, high]) => low <= column && column < high)) {
        bold = !bold;
        pen.font = bold ? `bold ${FONT}` : FONT;
      }
      if (fade) pen.globalAlpha = 0.15 + 0.85 * (family.residueConfidence[sequence][residue++] / 9) ** 2;
      if (letter in family.colours) box(family.colours[letter], x, y, CELL, ROW);
      write(INK, letter, x + CELL / 2, y);
      pen.globalAlpha = 1;
    }
  };

  const drawHead = (first, stop, sites) => {
    box("#fff", 0, 0, width, HEAD);
    pen.font = "11px system-ui, sans-serif";
    for (let column = first; column < stop; column++) {
      const x = xOf(column);
      [family.conservation, family.confidence].forEach((track, k) => {
        const bar = ((TRACK - 4) * track[column]) / 100;
        box(k ? "#7fb2a3" : "#8792a0", x + 1, ROW + (k + 1) * TRACK - bar, CELL - 2, bar);
      });
      if (column % 10 === 9) write(QUIET, column + 1, x + CELL / 2, HEAD - ROW - 2);
    }
    for (const { colour, columns: [low, high] } of sites) {
      const sharing = sites.filter(({ columns }) => columns[0] < high && low < columns[1]);
      const name = sharing.map((site) => site.name).join(" ");
      const start = Math.max(xOf(low), left), size = Math.min(xOf(high), width) - start;
      box(colour, start, 1, size, ROW - 1);
      if (pen.measureText(name).width < size) write("#fff", name, start + size / 2, 0);
      pen.strokeStyle = colour;
      pen.strokeRect(xOf(low), 1, (high - low) * CELL, Math.min(yOf(count), height + 2));
    }
  };

  const drawNames = (top, bottom) => {
    pen.save();
    box("#fff", 0, 0, left, height);
    pen.beginPath();
    pen.rect(0, 0, left - 4, height);
    pen.clip();
    pen.textAlign = "left";
    pen.font = FONT;
    for (let place = top; place < bottom; place++) {
      if (order[place] === found) box("#ffe98a", 0, yOf(place), left, ROW);
      write(INK, family.names[order[place]], 6, yOf(place));
    }
    box("#fff", 0, 0, left, HEAD);
    pen.font = "11px system-ui, sans-serif";
    ["Conservation", "Confidence"].forEach((label, k) => write(QUIET, label, 6, (k + 1) * TRACK + 2));
    pen.restore();
  };

  const draw = () => {
    const first = Math.max(Math.floor(viewer.scrollLeft / CELL), 0);
    const stop = Math.min(first + Math.ceil((width - left) / CELL) + 1, family.width);
    const top = Math.max(Math.floor(viewer.scrollTop / ROW), 0);
    const bottom = Math.min(top + Math.ceil((height - HEAD) / ROW) + 1, count);
    const sites = family.sites.filter(({ columns }) => columns[0] < stop && columns[1] > first);
    box("#fff", 0, 0, width, height);
    pen.textAlign = "center";
    for (let place = top; place < bottom; place++) drawRow(order[place], yOf(place), first, stop, sites);
    drawHead(first, stop, sites);
    drawNames(top, bottom);
  };

  const jump = (number) => {
    const { name, columns: [low, high] } = family.sites[number];
    viewer.scrollLeft = low * CELL - Math.max((width - left - (high - low) * CELL) / 2, 0);
    byId("status").textContent = `${name}: columns ${low + 1} to ${high}`;
  };

  // Enter moves on to the next match.
  const find = (onward) => {
    const wanted = byId("find").value.trim().toLowerCase();
    const title = (k) => `${family.names[k]} ${family.descriptions[k]}`;
    const matches = wanted ? order.filter((k) => title(k).toLowerCase().includes(wanted)) : [];
    const at = onward ? (matches.indexOf(found) + 1) % matches.length : 0;
    found = matches[at] ?? -1;
    if (found >= 0) viewer.scrollTop = order.indexOf(found) * ROW - (height - HEAD) / 2;
    const result = found < 0 ? "No sequence matches" : `${at + 1} of ${matches.length}: ${title(found)}`;
    byId("status").textContent = wanted && result;
    draw();
  };

  canvas.addEventListener("mousemove", ({ offsetX, offsetY }) => {
    const column = Math.floor((offsetX - xOf(0)) / CELL);
    const sequence = offsetY < HEAD ? undefined : order[Math.floor((offsetY - yOf(0)) / ROW)];
    const parts = sequence === undefined ? [] : [`${family.names[sequence]} ${family.descriptions[sequence]}`.trim()];
    if (offsetX > left && column < family.width) {
      if (parts.length && rowOf(sequence)[column] !== "-") {
        const residue = residuesBefore(rowOf(sequence), column), tenths = +family.residueConfidence[sequence][residue];
        parts.push(`${rowOf(sequence)[column]}${residue + 1}, confidence ${10 * tenths} to ${10 * tenths + 10}%`);
      }
      parts.push(`column ${column + 1}, conservation ${family.conservation[column]}%, confidence ${family.confidence[column]}%`);
    }
    byId("status").textContent = parts.join(" · ");
  });
  viewer.addEventListener("scroll", draw, { passive: true });
  byId("fade").addEventListener("change", draw);
  byId("order").addEventListener("change", ({ target }) => {
    order = target.checked ? treeOrder : inputOrder;
    draw();
  });
  byId("find").addEventListener("input", () => find(false));
  byId("find").addEventListener("keydown", ({ key }) => key === "Enter" && find(true));
  byId("jump")?.addEventListener("change", ({ target }) => {
    if (target.value) jump(target.value);
    target.value = "";
  });
  for (const link of document.querySelectorAll("[data-site]")) {
    link.addEventListener("click", () => jump(link.dataset.site));
  }
  resize();
  new ResizeObserver(resize).observe(viewer);
  if (family.sites.length && xOf(family.sites[0].columns[1]) > width) jump(0);
}
