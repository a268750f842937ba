// Two pens with the same strokes: one for the viewer's canvas, and one that makes SVG.
const LETTERS = '13px ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace';
const BOLD = `bold ${LETTERS}`, LABELS = "11px system-ui, sans-serif";
const BASELINE = 13;

function addToSvg(parent, tag, attributes, text) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  if (text !== undefined) element.textContent = text;
  parent?.append(element);
  return element;
}

function canvasPen(context) {
  let current;
  return {
    opacity: (share) => { context.globalAlpha = share; },
    box: (colour, ...edges) => {
      context.fillStyle = colour;
      context.fillRect(...edges);
    },
    frame: (colour, ...edges) => {
      context.strokeStyle = colour;
      context.strokeRect(...edges);
    },
    write: (colour, text, x, y, font, isCentred = true) => {
      if (font !== current) context.font = current = font;
      context.textAlign = isCentred ? "center" : "left";
      context.fillStyle = colour;
      context.fillText(text, x, y + BASELINE);
    },
  };
}

function svgPen(width, height) {
  const svg = addToSvg(null, "svg", { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": "Menlo, Consolas, monospace", "font-size": 13 });
  const fonts = { [BOLD]: { "font-weight": "bold" }, [LABELS]: { "font-family": "Helvetica, Arial, sans-serif", "font-size": 11 } };
  let faded = {};
  return {
    svg,
    opacity: (share) => { faded = share < 1 ? { opacity: share.toFixed(2) } : {}; },
    box: (fill, x, y, width, height) => addToSvg(svg, "rect", { x, y, width, height, fill, ...faded }),
    frame: (stroke, x, y, width, height) => addToSvg(svg, "rect", { x, y, width, height, stroke, fill: "none" }),
    write: (fill, text, x, y, font, isCentred = true) => {
      const attributes = { x, y: y + BASELINE, fill, "text-anchor": isCentred ? "middle" : "start", ...fonts[font], ...faded };
      addToSvg(svg, "text", attributes, String(text).replace(/\p{C}/gu, "?"));
    },
  };
}
