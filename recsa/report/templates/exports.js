// What can be taken away: downloads, and the whole alignment for print.
{
  const PRINTED_COLUMNS = 70, PRINTED_ROWS = 60, MOST_PRINTED_CELLS = 150000;

  const svgOf = (window) => {
    const pen = svgPen(window.width, window.height);
    paint(pen, window);
    return pen.svg;
  };

  const fasta = () => {
    const note = view.columns.length < family.width ? " [without the sparse columns]" : "";
    return view.order.map((sequence) => {
      const row = rowOf(sequence);
      return `>${titleOf(sequence)}${note}\n${note ? view.columns.map((column) => row[column]).join("") : row}\n`;
    }).join("");
  };

  const table = (name) => {
    const packed = Uint8Array.from(atob(family.tables[name]), (x) => x.charCodeAt(0));
    return new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"))).blob();
  };

  const makers = {
    "view.svg": () => new Blob([new XMLSerializer().serializeToString(svgOf(pane))], { type: "image/svg+xml" }),
    "rows.fasta": () => new Blob([fasta()]),
  };
  for (const button of document.querySelectorAll("[data-download]")) {
    button.addEventListener("click", async () => {
      const name = button.dataset.download, link = document.createElement("a");
      link.href = URL.createObjectURL(await (makers[name] ?? table)(name));
      link.download = `${family.name}.${name}`;
      link.click();
      setTimeout(() => URL.revokeObjectURL(link.href), 60000);
    });
  }

  // In strips that fit a page.
  const layOutForPrint = () => {
    const slots = view.columns.length, rows = Math.min(count, Math.max(Math.floor(MOST_PRINTED_CELLS / slots), 1));
    const printed = byId("printed"), left = Math.min(namesWidth, 260);
    printed.replaceChildren();
    if (rows < count) {
      printed.append(`The first ${rows} of the ${count} sequences are printed. To print more, hide the sparse columns, or use recsa figure.`);
    }
    for (let slot = 0; slot < slots; slot += PRINTED_COLUMNS) {
      for (let place = 0; place < rows; place += PRINTED_ROWS) {
        const height = HEAD + Math.min(rows - place, PRINTED_ROWS) * ROW;
        printed.append(svgOf({ width: left + PRINTED_COLUMNS * CELL, height, x: slot * CELL, y: place * ROW, left }));
      }
    }
  };
  addEventListener("beforeprint", layOutForPrint);
  addEventListener("afterprint", () => byId("printed").replaceChildren());
  matchMedia("print").addEventListener("change", ({ matches }) => matches && !byId("printed").firstChild && layOutForPrint());

  // In the workflow's results the page is NAME/report.html, and has the family's files beside it.
  const addLink = (parent, href, textContent, className = "") => {
    parent.append(" ", Object.assign(document.createElement("a"), { href, textContent, className }));
  };
  const [folder, file] = location.pathname.split("/").slice(-2);
  if (file === "report.html" && decodeURIComponent(folder).normalize() === family.name.normalize()) {
    addLink(document.querySelector("h1"), "../index.html", "All families", "beside quiet");
    for (const name of family.files) addLink(byId("files"), name, name);
    addLink(byId("files"), "./", "the whole folder");
    byId("files").hidden = false;
  }
}
