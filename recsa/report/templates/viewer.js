// The alignment on the screen. A canvas stays in view, and has only the cells that it shows.
// The pointer or a cursor reads a cell out.
const viewer = byId("viewer"), sheet = viewer.firstElementChild, canvas = sheet.firstElementChild;
const pane = { width: 0, height: 0, left: 0, get x() { return viewer.scrollLeft; }, get y() { return viewer.scrollTop; } };
const say = (text) => { if (byId("status").textContent !== text) byId("status").textContent = text; };
const draw = () => paint(canvasPen(canvas.getContext("2d")), pane);
const titleOf = (sequence) => `${family.names[sequence]} ${family.descriptions[sequence]}`.trim();
const placeOf = (column) => family.reference && numberAt(column) !== "" ? `position ${numberAt(column)} of ${family.reference.name}, column ${column + 1}` : `column ${column + 1}`;

function resize() {
  pane.left = Math.min(namesWidth, Math.max(110, 0.3 * viewer.clientWidth));
  sheet.style.width = `${Math.max(pane.left + view.columns.length * CELL + 8, viewer.clientWidth)}px`;
  sheet.style.height = `${HEAD + count * ROW + 4}px`;
  if (!viewer.clientWidth) return; // It is not shown in print.
  [pane.width, pane.height] = [viewer.clientWidth, viewer.clientHeight];
  [canvas.style.width, canvas.style.height] = [`${pane.width}px`, `${pane.height}px`];
  [canvas.width, canvas.height] = [pane.width * devicePixelRatio, pane.height * devicePixelRatio];
  canvas.getContext("2d").scale(devicePixelRatio, devicePixelRatio);
  draw();
}

function centre(low, high) {
  viewer.scrollLeft = slotOf(low) * CELL - Math.max((pane.width - pane.left - (slotOf(high) - slotOf(low)) * CELL) / 2, 0);
}

// Either may be missing.
function readOut({ sequence = -1, column = -1 }) {
  const parts = sequence < 0 ? [] : [family.names[sequence]];
  if (column >= 0) {
    if (sequence >= 0) {
      const row = rowOf(sequence), residue = residuesBefore(row, column), tenths = +family.residueConfidence[sequence][residue];
      parts.push(row[column] === "-" ? "gap" : `${row[column]}${numberOf(sequence, residue)}, confidence ${10 * tenths} to ${10 * tenths + 10}%`);
    }
    const conservation = `conservation ${family.conservation[column]}% (grade ${family.grades[column]})`;
    parts.push(`${marked.has(column) ? `${marked.get(column)}: ` : ""}${placeOf(column)}, ${conservation}, confidence ${family.confidence[column]}%`);
    if (secondary?.[column] in family.elements) parts.push(secondary[column] === "H" ? "helix" : "strand");
    if (hiddenBefore(slotOf(column))) parts.push(`after ${hiddenBefore(slotOf(column))} hidden columns`);
  }
  if (sequence >= 0 && family.descriptions[sequence]) parts.push(family.descriptions[sequence]);
  say(parts.join(" · "));
}

{
  // Where the pointer is on the page, for as long as it has the last word.
  let pointer = null;
  const cellUnder = ({ clientX, clientY }) => {
    const edges = canvas.getBoundingClientRect(), x = clientX - edges.left, y = clientY - edges.top;
    return {
      sequence: y < HEAD ? -1 : view.order[Math.floor((y - HEAD + pane.y) / ROW)] ?? -1,
      column: x < pane.left ? -1 : view.columns[Math.floor((x - pane.left + pane.x) / CELL)] ?? -1,
    };
  };
  const follow = (event) => readOut(cellUnder(pointer = event));
  canvas.addEventListener("mousemove", follow);
  canvas.addEventListener("wheel", follow, { passive: true });
  canvas.addEventListener("mouseleave", () => { pointer = null; });
  for (const kind of ["keydown", "input"]) addEventListener(kind, () => { pointer = null; }, true);
  canvas.addEventListener("click", (event) => {
    view.cursor = cellUnder(event);
    follow(event);
    draw();
  });
  viewer.addEventListener("scroll", () => {
    draw();
    if (pointer) follow(pointer);
  }, { passive: true });

  const within = (value, low, high) => Math.max(Math.min(value, high), low);
  viewer.addEventListener("keydown", (event) => {
    const rows = Math.max(Math.floor((pane.height - HEAD) / ROW), 1), leap = event.shiftKey ? 10 : 1;
    const step = {
      ArrowLeft: [0, -leap], ArrowRight: [0, leap], ArrowUp: [-leap, 0], ArrowDown: [leap, 0],
      PageUp: [-rows, 0], PageDown: [rows, 0], Home: [0, -Infinity], End: [0, Infinity],
    }[event.key];
    if (!step || event.altKey || event.metaKey || !view.columns.length) return;
    event.preventDefault();
    // A new cursor starts in the corner of what is in view.
    const { sequence, column } = view.cursor, isLeap = !Number.isFinite(step[1]);
    const place = within(sequence < 0 ? Math.ceil(pane.y / ROW) : view.order.indexOf(sequence) + step[0], 0, count - 1);
    const slot = within(column < 0 && !isLeap ? Math.ceil(pane.x / CELL) : slotOf(column) + step[1], 0, view.columns.length - 1);
    view.cursor = { sequence: view.order[place], column: view.columns[slot] };
    viewer.scrollLeft = within(pane.x, (slot + 1) * CELL - pane.width + pane.left, slot * CELL);
    viewer.scrollTop = within(pane.y, (place + 1) * ROW - pane.height + HEAD, place * ROW);
    readOut(view.cursor);
    const y = canvas.getBoundingClientRect().top + HEAD + place * ROW - pane.y;
    scrollBy(0, y - within(y, 0, innerHeight - byId("status").offsetHeight - ROW));
    draw();
  });
  resize();
  new ResizeObserver(resize).observe(viewer);
}
