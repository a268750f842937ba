// The viewer's controls. Their state is kept in the address, so that a link or Back restores the view.
{
  const SPARSE = 50, SWITCHES = ["sparse", "order", "fade"], FIELDS = ["find", "position"];
  // These columns were asked for, and so are shown even if they are sparse.
  let asked = [0, 0];

  const apply = () => {
    const isKept = (column) => family.filled[column] >= SPARSE || (asked[0] <= column && column < asked[1])
      || (family.reference && numberAt(column) !== "" && marked.has(column));
    view.columns = byId("sparse").checked ? everyColumn.filter(isKept) : everyColumn;
    view.order = byId("order").checked ? treeOrder : inputOrder;
    view.fade = byId("fade").checked;
    resize();
  };

  const goTo = (column) => {
    asked = [column, column + 1];
    view.cursor = { sequence: view.cursor.sequence, column };
    apply();
    centre(column, column + 1);
    readOut({ column });
  };

  const jump = (number) => {
    const { name, columns: [low, high] } = family.sites[number];
    asked = [low, high];
    apply();
    centre(low, high);
    say(`${name}: columns ${low + 1} to ${high}`);
  };

  // Enter moves on to the next match.
  const find = (onward) => {
    const wanted = byId("find").value.trim().toLowerCase();
    const matches = wanted ? view.order.filter((k) => titleOf(k).toLowerCase().includes(wanted)) : [];
    const at = onward ? (matches.indexOf(view.found) + 1) % matches.length : 0;
    view.found = matches[at] ?? -1;
    if (view.found >= 0) {
      view.cursor = { sequence: view.found, column: view.cursor.column };
      viewer.scrollTop = view.order.indexOf(view.found) * ROW - (pane.height - HEAD) / 2;
    }
    say(wanted && (view.found < 0 ? "No sequence matches" : `${at + 1} of ${matches.length}: ${titleOf(view.found)}`));
    draw();
  };

  const findPosition = () => {
    const wanted = byId("position").value.trim().toUpperCase();
    const column = everyColumn.find((column) => wanted && String(numberAt(column)) === wanted);
    if (column !== undefined) goTo(column);
    else say(wanted && `There is no ${family.reference ? "position" : "column"} ${wanted}`);
  };

  // Where a screenful has the most that the family shares.
  const bestStart = () => {
    const screenful = Math.ceil((pane.width - pane.left) / CELL), worth = family.conservation.slice();
    for (const [column, , isLeading] of family.marked) worth[column] += 300 * isLeading;
    let sum = 0, best = [0, 0];
    worth.forEach((value, column) => {
      sum += value - (worth[column - screenful] ?? 0);
      if (sum > best[0]) best = [sum, column];
    });
    return Math.max(best[1] + 3 - screenful, 0);
  };

  // Rows and columns count from 1 in the address.
  const remember = () => {
    const state = new URLSearchParams({ left: (view.columns[Math.round(pane.x / CELL)] ?? 0) + 1, top: Math.round(pane.y / ROW) + 1 });
    for (const id of SWITCHES) if (byId(id).checked) state.set(id, 1);
    for (const id of FIELDS) if (byId(id).value) state.set(id, byId(id).value);
    if (view.cursor.column >= 0) state.set("column", view.cursor.column + 1);
    if (view.cursor.sequence >= 0) state.set("sequence", family.names[view.cursor.sequence]);
    try {
      history.replaceState(null, "", `#${state}`);
    } catch {
      // A page inside another has no address of its own, and a browser allows only so many changes a second.
    }
  };

  const restore = () => {
    const state = new URLSearchParams(location.hash.slice(1));
    for (const id of SWITCHES) byId(id).checked = state.has(id);
    for (const id of FIELDS) byId(id).value = state.get(id) ?? "";
    view.found = -1;
    view.cursor = { sequence: -1, column: -1 };
    apply();
    viewer.scrollLeft = slotOf(bestStart()) * CELL;
    if (state.has("find")) find(false);
    if (state.has("position")) findPosition();
    if ((state.get("column") - 1) in everyColumn) goTo(state.get("column") - 1);
    view.cursor.sequence = family.names.indexOf(state.get("sequence"));
    if (view.cursor.sequence >= 0) readOut(view.cursor);
    if (state.has("left")) viewer.scrollLeft = slotOf(state.get("left") - 1) * CELL;
    if (state.has("top")) viewer.scrollTop = (state.get("top") - 1) * ROW;
    draw();
  };

  for (const id of SWITCHES) {
    byId(id).addEventListener("input", () => {
      const middle = view.columns[Math.min(Math.floor((pane.x + (pane.width - pane.left) / 2) / CELL), view.columns.length - 1)] ?? 0;
      apply();
      if (id !== "sparse") return;
      centre(middle, middle + 1);
      const hidden = family.width - view.columns.length;
      say(hidden ? `${hidden} columns are hidden; a blue line marks where` : "");
    });
  }
  byId("position").addEventListener("input", findPosition);
  byId("find").addEventListener("input", () => find(false));
  byId("find").addEventListener("keydown", ({ key }) => key === "Enter" && find(true));

  // The menu goes back to its title, so that a motif can be chosen again. The arrow keys need it to stay.
  if (byId("jump")) {
    const menu = byId("jump");
    let isStepping = false;
    menu.addEventListener("keydown", ({ key }) => { isStepping = key.startsWith("Arrow"); });
    menu.addEventListener("pointerdown", () => { isStepping = false; });
    menu.addEventListener("blur", () => { menu.value = ""; });
    menu.addEventListener("change", () => {
      if (menu.value) jump(menu.value);
      if (!isStepping) menu.value = "";
    });
  }
  for (const link of document.querySelectorAll("[data-site], [data-column]")) {
    link.addEventListener("click", (event) => {
      event.preventDefault();
      if (link.dataset.site) jump(link.dataset.site);
      else goTo(+link.dataset.column);
      viewer.focus();
      remember();
    });
  }

  let waiting;
  viewer.addEventListener("scroll", () => {
    clearTimeout(waiting);
    waiting = setTimeout(remember, 150);
  }, { passive: true });
  for (const kind of ["input", "change", "keyup", "click"]) {
    for (const part of [viewer, document.querySelector("form")]) part.addEventListener(kind, remember);
  }
  addEventListener("hashchange", restore);
  restore();
}
