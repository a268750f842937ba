// Sorts and filters the families. Failed ones stay on top in any order.
const body = document.querySelector("tbody"), rows = [...body.rows];
const headers = [...document.querySelectorAll("th")];
const collator = new Intl.Collator("en", { numeric: true });

headers.forEach((header, column) => header.addEventListener("click", () => {
  const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  headers.forEach((other) => other.removeAttribute("aria-sort"));
  header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const failed = (row) => row.classList.contains("failed"), text = (row) => row.cells[column].textContent;
  rows.sort((a, b) => failed(b) - failed(a) || sign * collator.compare(text(a), text(b)));
  body.replaceChildren();
  for (const row of rows) body.append(row);
}));

document.getElementById("filter").addEventListener("input", ({ target }) => {
  const wanted = target.value.trim().toLowerCase();
  for (const row of rows) {
    row.hidden = ![row.cells[0], row.cells[5]].some((cell) => cell.textContent.toLowerCase().includes(wanted));
  }
  const shown = rows.filter((row) => !row.hidden).length;
  document.getElementById("status").textContent = wanted && `${shown} of ${rows.length}`;
});
