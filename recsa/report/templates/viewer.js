// The alignment viewer. A canvas stays in view and draws only the cells that it shows.
{
  const CELL = 11, ROW = 17, TRACK = 24, secondary = family.reference?.secondary;
  const HEAD = (secondary ? 3 : 2) * ROW + 2 * TRACK + 4;
  const FONT = '13px ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace';
  const INK = "#1d2329", QUIET = "#77818b";
  const viewer = byId("viewer"), sheet = viewer.firstElementChild, canvas = sheet.firstElementChild;
  const pen = canvas.getContext("2d");
  const inputOrder = family.names.map((_, sequence) => sequence);
  const longestName = family.names.reduce((most, name) => Math.max(most, name.length), 12);
  let order = inputOrder, found = -1, chosen = -1, left = 0, width = 0, height = 0;
  // A column that is shown has a slot. Where sparse ones are hidden, the two count differently.
  const everyColumn = family.filled.map((_, column) => column), SPARSE = 50;
  const marked = new Map(family.marked.map(([column, name]) => [column, name]));
  let columns = everyColumn;
  const slotOf = (column) => {
    let low = 0, high = columns.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      [low, high] = columns[middle] < column ? [middle + 1, high] : [low, middle];
    }
    return low;
  };
  const numberAt = (column) => family.reference ? family.reference.numbers[column] : column + 1;
  const placeOf = (column) => family.reference && numberAt(column) !== "" ? `position ${numberAt(column)} of ${family.reference.name}, column ${column + 1}` : `column ${column + 1}`;

  const resize = () => {
    left = Math.min(8 * longestName + 14, Math.max(110, 0.3 * viewer.clientWidth));
    sheet.style.width = `${Math.max(left + columns.length * CELL + 8, viewer.clientWidth)}px`;
    sheet.style.height = `${HEAD + count * ROW + 4}px`;
    [width, height] = [viewer.clientWidth, viewer.clientHeight];
    [canvas.style.width, canvas.style.height] = [`${width}px`, `${height}px`];
    [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
    pen.scale(devicePixelRatio, devicePixelRatio);
    draw();
  };
  const xOf = (column) => left + slotOf(column) * CELL - viewer.scrollLeft;
  const yOf = (place) => HEAD + place * ROW - viewer.scrollTop;
  const box = (colour, ...edges) => {
    pen.fillStyle = colour;
    pen.fillRect(...edges);
  };
  const write = (colour, text, x, y) => {
    pen.fillStyle = colour;
    pen.fillText(text, x, y + 13);
  };

  const drawRow = (sequence, y, visible, sites) => {
    const row = rowOf(sequence), fade = byId("fade").checked;
    const bound = sites.filter((site) => sequence in site.spans).map((site) => site.columns);
    let residue = 0, counted = 0, bold = false;
    pen.font = FONT;
    for (const [column, x] of visible) {
      const letter = row[column];
      while (fade && counted < column) residue += row[counted++] !== "-";
      if (letter === "-") {
        box("#b9c2cb", x + 3, y + 8, CELL - 6, 1);
        continue;
      }
      if (bold !== bound.some(([low, high]) => low <= column && column < high)) {
        bold = !bold;
        pen.font = bold ? `bold ${FONT}` : FONT;
      }
      if (fade) pen.globalAlpha = 0.15 + 0.85 * (family.residueConfidence[sequence][residue] / 9) ** 2;
      if (letter in family.colours) box(family.colours[letter], x, y, CELL, ROW);
      write(INK, letter, x + CELL / 2, y);
      pen.globalAlpha = 1;
    }
  };

  const drawHead = (visible, sites) => {
    box("#fff", 0, 0, width, HEAD);
    pen.font = "11px system-ui, sans-serif";
    let freeFrom = 0;
    for (const [column, x] of visible) {
      [family.conservation, family.confidence].forEach((track, k) => {
        const bar = ((TRACK - 4) * track[column]) / 100;
        box(k ? "#7fb2a3" : "#8792a0", x + 1, ROW + (k + 1) * TRACK - bar, CELL - 2, bar);
      });
      if (marked.has(column)) box("#b3261e", x + 1, HEAD - 4, CELL - 2, 3);
      if (secondary) {
        const [colour, size] = family.elements[secondary[column]] ?? [QUIET, 1];
        box(colour, x, ROW + 2 * TRACK + 10 - size / 2, CELL, size);
      }
      if (Number.isInteger(numberAt(column)) && numberAt(column) % 10 === 0 && x >= freeFrom) {
        write(QUIET, numberAt(column), x + CELL / 2, HEAD - ROW - 3);
        freeFrom = x + 3 * CELL;
      }
    }
    for (const { colour, columns: [low, high] } of sites) {
      const sharing = sites.filter(({ columns }) => columns[0] < high && low < columns[1]);
      const name = sharing.map((site) => site.name).join(" ");
      const start = Math.max(xOf(low), left), size = Math.min(xOf(high), width) - start;
      box(colour, start, 1, size, ROW - 1);
      if (pen.measureText(name).width < size) write("#fff", name, start + size / 2, 0);
      pen.strokeStyle = colour;
      pen.strokeRect(xOf(low), 1, xOf(high) - xOf(low), Math.min(yOf(count), height + 2));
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
    if (secondary) write(QUIET, "Structure", 6, ROW + 2 * TRACK + 1);
    write(QUIET, family.reference?.name ?? "Column", 6, HEAD - ROW - 3);
    pen.restore();
  };

  const draw = () => {
    const first = Math.max(Math.floor(viewer.scrollLeft / CELL), 0);
    const stop = Math.min(first + Math.ceil((width - left) / CELL) + 1, columns.length);
    const visible = columns.slice(first, stop).map((column) => [column, xOf(column)]);
    const top = Math.max(Math.floor(viewer.scrollTop / ROW), 0);
    const bottom = Math.min(top + Math.ceil((height - HEAD) / ROW) + 1, count);
    const sites = family.sites.filter(({ columns: [low, high] }) => Math.max(slotOf(low), first) < Math.min(slotOf(high), stop));
    box("#fff", 0, 0, width, height);
    pen.textAlign = "center";
    for (let place = top; place < bottom; place++) drawRow(order[place], yOf(place), visible, sites);
    drawHead(visible, sites);
    if (columns[slotOf(chosen)] === chosen) {
      pen.strokeStyle = INK;
      pen.strokeRect(xOf(chosen), HEAD, CELL, Math.min(yOf(count), height + 2) - HEAD);
    }
    drawNames(top, bottom);
  };

  const centre = (low, high) => {
    viewer.scrollLeft = slotOf(low) * CELL - Math.max((width - left - (slotOf(high) - slotOf(low)) * CELL) / 2, 0);
  };

  const goTo = (column) => {
    if (columns[slotOf(column)] !== column) byId("sparse").click();
    centre(column, column + 1);
    chosen = column;
    byId("status").textContent = [marked.get(column), placeOf(column)].filter(Boolean).join(": ");
    draw();
  };

  const jump = (number) => {
    const { name, columns: [low, high] } = family.sites[number];
    if (slotOf(low) === slotOf(high)) byId("sparse").click();
    centre(low, high);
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
    const column = columns[Math.floor((offsetX - xOf(0)) / CELL)];
    const sequence = offsetY < HEAD ? undefined : order[Math.floor((offsetY - yOf(0)) / ROW)];
    const parts = sequence === undefined ? [] : [`${family.names[sequence]} ${family.descriptions[sequence]}`.trim()];
    if (offsetX > left && column !== undefined) {
      if (parts.length && rowOf(sequence)[column] !== "-") {
        const residue = residuesBefore(rowOf(sequence), column), tenths = +family.residueConfidence[sequence][residue];
        parts.push(`${rowOf(sequence)[column]}${numberOf(sequence, residue)}, confidence ${10 * tenths} to ${10 * tenths + 10}%`);
      }
      if (secondary?.[column] in family.elements) parts.push(secondary[column] === "H" ? "helix" : "strand");
      if (marked.has(column)) parts.push(marked.get(column));
      parts.push(`${placeOf(column)}, conservation ${family.conservation[column]}%, confidence ${family.confidence[column]}%`);
    }
    byId("status").textContent = parts.join(" · ");
  });
  viewer.addEventListener("scroll", draw, { passive: true });
  byId("fade").addEventListener("change", draw);
  byId("sparse").addEventListener("change", ({ target }) => {
    const middle = columns[Math.min(Math.floor((viewer.scrollLeft + (width - left) / 2) / CELL), columns.length - 1)];
    const isKept = (column) => family.filled[column] >= SPARSE || (family.reference && numberAt(column) !== "" && marked.has(column));
    columns = target.checked ? everyColumn.filter(isKept) : everyColumn;
    resize();
    centre(middle ?? 0, (middle ?? 0) + 1);
  });
  byId("position").addEventListener("input", ({ target }) => {
    const wanted = target.value.trim().toUpperCase();
    const column = everyColumn.find((column) => wanted && String(numberAt(column)) === wanted);
    if (column !== undefined) goTo(column);
    else byId("status").textContent = target.value && `There is no ${family.reference ? "position" : "column"} ${target.value}`;
  });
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
  for (const link of document.querySelectorAll("[data-column]")) {
    link.addEventListener("click", () => goTo(+link.dataset.column));
  }
  resize();
  new ResizeObserver(resize).observe(viewer);

  // It starts where a screenful has the most that the family shares.
  const screenful = Math.ceil((width - left) / CELL);
  const worth = family.conservation.slice();
  for (const [column, , isLeading] of family.marked) worth[column] += 300 * isLeading;
  let sum = 0, best = [0, 0];
  worth.forEach((value, column) => {
    sum += value - (worth[column - screenful] ?? 0);
    if (sum > best[0]) best = [sum, column];
  });
  viewer.scrollLeft = (best[1] + 3 - screenful) * CELL;
}
