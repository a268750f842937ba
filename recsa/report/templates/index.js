// Sorts and filters the families. Failed ones stay on top in any order. The state is kept in the address.
const byId = (id) => document.getElementById(id);
const body = document.querySelector("tbody"), rows = [...body.rows];
const headers = [...document.querySelectorAll("th")];
const collator = new Intl.Collator("en", { numeric: true });
const state = new URLSearchParams(location.hash.slice(1));

function sort() {
  const column = headers.findIndex((header) => header.textContent.trim() === state.get("sort"));
  if (column < 0) return;
  const sign = state.get("order") === "descending" ? -1 : 1;
  headers.forEach((other) => other.removeAttribute("aria-sort"));
  headers[column].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const failed = (row) => row.classList.contains("failed"), text = (row) => row.cells[column].textContent.trim();
  rows.sort((a, b) => failed(b) - failed(a) || !text(a) - !text(b) || sign * collator.compare(text(a), text(b)));
  body.replaceChildren();
  for (const row of rows) body.append(row);
}

function filter() {
  const wanted = byId("filter").value.trim().toLowerCase(), onlyFlagged = byId("flagged").checked;
  for (const row of rows) {
    const matches = [row.firstElementChild, row.lastElementChild].some((cell) => cell.textContent.toLowerCase().includes(wanted));
    row.hidden = !matches || (onlyFlagged && !row.classList.contains("flagged"));
  }
  byId("status").textContent = wanted || onlyFlagged ? `${rows.filter((row) => !row.hidden).length} of ${rows.length}` : "";
}

function remember(changes) {
  for (const [key, value] of Object.entries(changes)) value ? state.set(key, value) : state.delete(key);
  try {
    history.replaceState(null, "", `#${state}`);
  } catch {
    // A page inside another has no address of its own.
  }
}

// The first click puts the families that need a look on top.
for (const header of headers) {
  header.addEventListener("click", () => {
    const opposite = { ascending: "descending", descending: "ascending" }[header.getAttribute("aria-sort")];
    remember({ sort: header.textContent.trim(), order: opposite ?? header.dataset.first ?? "ascending" });
    sort();
  });
}
document.querySelector(".controls").addEventListener("input", () => {
  remember({ filter: byId("filter").value, flagged: byId("flagged").checked });
  filter();
});
byId("filter").value = state.get("filter") ?? "";
byId("flagged").checked = state.has("flagged");
sort();
filter();
