// Paints a window on the alignment with a pen. The screen, the SVG download and the print all use it.
//
// `view` says what is shown: the rows' `order`, the `columns`, and the `cursor`. A column that is shown
// has a slot; where sparse ones are hidden, the two count differently. A window has a `width` and a
// `height`, is scrolled by `x` and `y`, and keeps `left` pixels for the names.
const CELL = 11, ROW = 17, TRACK = 24, LETTER_WIDTH = 8;
const secondary = family.reference?.secondary;
const HEAD = (secondary ? 3 : 2) * ROW + 2 * TRACK + 4;
const inputOrder = family.names.map((_, sequence) => sequence);
const everyColumn = family.filled.map((_, column) => column);
const namesWidth = LETTER_WIDTH * family.names.reduce((most, name) => Math.max(most, name.length), 12) + 14;
const view = { order: inputOrder, columns: everyColumn, fade: false, found: -1, cursor: { sequence: -1, column: -1 } };

const marked = new Map();
for (const [column, name] of family.marked) marked.set(column, marked.has(column) ? `${marked.get(column)}, ${name}` : name);

const numberAt = (column) => family.reference ? family.reference.numbers[column] : column + 1;

// That of the column, or else of the next one that is shown.
function slotOf(column) {
  let low = 0, high = view.columns.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    [low, high] = view.columns[middle] < column ? [middle + 1, high] : [low, middle];
  }
  return low;
}

const hiddenBefore = (slot) => (view.columns[slot] ?? family.width) - (view.columns[slot - 1] ?? -1) - 1;

function paint(pen, { width, height, x: scrolledX, y: scrolledY, left }) {
  const INK = "#1d2329", QUIET = "#66707a", HIDDEN = "#2166ac";
  const xOfSlot = (slot) => left + slot * CELL - scrolledX, xOf = (column) => xOfSlot(slotOf(column));
  const yOf = (place) => HEAD + place * ROW - scrolledY;
  const first = Math.max(Math.floor(scrolledX / CELL), 0);
  const stop = Math.min(Math.ceil((scrolledX + width - left) / CELL), view.columns.length);
  const top = Math.max(Math.floor(scrolledY / ROW), 0), bottom = Math.min(Math.ceil((scrolledY + height - HEAD) / ROW), count);
  const visible = view.columns.slice(first, stop).map((column, k) => [column, xOfSlot(first + k)]);
  const sites = family.sites.filter(({ columns: [low, high] }) => Math.max(slotOf(low), first) < Math.min(slotOf(high), stop));
  const floor = Math.min(yOf(count), height + 2);

  const paintRow = (sequence, y) => {
    const row = rowOf(sequence), bound = sites.filter((site) => sequence in site.spans).map((site) => site.columns);
    let residue = 0, counted = 0;
    for (const [column, x] of visible) {
      const letter = row[column];
      while (view.fade && counted < column) residue += row[counted++] !== "-";
      if (letter === "-") {
        pen.box("#b9c2cb", x + 3, y + 8, CELL - 6, 1);
        continue;
      }
      if (view.fade) pen.opacity(0.15 + 0.85 * (family.residueConfidence[sequence][residue] / 9) ** 2);
      if (letter in family.colours) pen.box(family.colours[letter], x, y, CELL, ROW);
      pen.write(INK, letter, x + CELL / 2, y, bound.some(([low, high]) => low <= column && column < high) ? BOLD : LETTERS);
      if (view.fade) pen.opacity(1);
    }
  };

  const paintHead = () => {
    pen.box("#fff", 0, 0, width, HEAD);
    let freeFrom = 0;
    for (const [column, x] of visible) {
      [[family.conservation, family.gradeColours[family.grades[column] - 1]], [family.confidence, "#8792a0"]].forEach(([track, colour], k) => {
        const bar = ((TRACK - 4) * track[column]) / 100;
        pen.box(colour, x + 1, ROW + (k + 1) * TRACK - bar, CELL - 2, bar);
      });
      if (marked.has(column)) pen.box("#b3261e", x + 1, HEAD - 4, CELL - 2, 3);
      if (secondary) {
        const [colour, size] = family.elements[secondary[column]] ?? [QUIET, 1];
        pen.box(colour, x, ROW + 2 * TRACK + 10 - size / 2, CELL, size);
      }
      if (Number.isInteger(numberAt(column)) && numberAt(column) % 10 === 0 && x >= freeFrom) {
        pen.write(QUIET, numberAt(column), x + CELL / 2, HEAD - ROW - 3, LABELS);
        freeFrom = x + 3 * CELL;
      }
    }
    for (const { colour, columns: [low, high] } of sites) {
      const name = sites.filter(({ columns }) => columns[0] < high && low < columns[1]).map((site) => site.name).join(" ");
      const start = Math.max(xOf(low), left), size = Math.min(xOf(high), width) - start;
      pen.box(colour, start, 1, size, ROW - 1);
      if (6.5 * name.length < size) pen.write("#fff", name, start + size / 2, 0, LABELS);
      pen.frame(colour, xOf(low), 1, xOf(high) - xOf(low), floor);
    }
  };

  const paintNames = () => {
    const room = Math.floor((left - 10) / LETTER_WIDTH), cut = (name) => name.length > room ? `${name.slice(0, room - 1)}…` : name;
    pen.box("#fff", 0, 0, left - 1, height);
    for (let place = top; place < bottom; place++) {
      const sequence = view.order[place];
      if (sequence === view.found) pen.box("#ffe98a", 0, yOf(place), left - 1, ROW);
      pen.write(INK, cut(family.names[sequence]), 6, yOf(place), sequence === view.cursor.sequence ? BOLD : LETTERS, false);
    }
    pen.box("#fff", 0, 0, left - 1, HEAD);
    const titles = [["Conservation", TRACK + 2], ["Confidence", 2 * TRACK + 2], [cut(family.reference?.name ?? "Column"), HEAD - ROW - 3]];
    if (secondary) titles.push(["Structure", ROW + 2 * TRACK + 1]);
    for (const [title, y] of titles) pen.write(QUIET, title, 6, y, LABELS, false);
  };

  const { sequence, column } = view.cursor, hasCursor = visible.some(([shown]) => shown === column);
  pen.box("#fff", 0, 0, width, height);
  for (let place = top; place < bottom; place++) {
    paintRow(view.order[place], yOf(place));
    if (hasCursor && view.order[place] === sequence) {
      for (const edge of [0, 1]) pen.frame(INK, xOf(column) - edge, yOf(place) - edge, CELL + 2 * edge, ROW + 2 * edge);
    }
  }
  paintHead();
  if (hasCursor) pen.frame(INK, xOf(column), HEAD, CELL, floor - HEAD);
  paintNames();
  for (let slot = first; slot <= stop; slot++) {
    if (!hiddenBefore(slot) || xOfSlot(slot) < left) continue;
    pen.box(HIDDEN, xOfSlot(slot) - 0.5, HEAD - 4, 1, floor - HEAD + 4);
    pen.box(HIDDEN, xOfSlot(slot) - 2.5, HEAD - 5, 5, 3);
  }
}
