// The family's data, shared by the viewer and the figures.
const byId = (id) => document.getElementById(id);
const family = JSON.parse(byId("data").textContent);
const count = family.names.length;

// In a stored row, a number stands for a run of gaps.
const expandedRows = new Map();
function rowOf(sequence) {
  if (!expandedRows.has(sequence)) {
    if (expandedRows.size > 500) expandedRows.clear();
    expandedRows.set(sequence, family.rows[sequence].replace(/\d+/g, (n) => "-".repeat(n)));
  }
  return expandedRows.get(sequence);
}

function residuesBefore(row, column) {
  let residues = 0;
  for (let k = 0; k < column; k++) residues += row[k] !== "-";
  return residues;
}

// The number in its protein of a row's residue, which is counted from 0.
function numberOf(sequence, residue) {
  for (const [start, end] of family.dropped[sequence] ?? []) if (start <= residue) residue += end - start;
  return family.ownNumbers[sequence]?.[residue] ?? residue + (family.firstNumbers[sequence] ?? 1);
}

// Join k of the guide tree makes the node count + k.
const treeOrder = [];
for (const stack = [2 * count - 2]; stack.length; ) {
  const node = stack.pop();
  if (node < count) treeOrder.push(node);
  else stack.push(family.joins[node - count][1], family.joins[node - count][0]);
}
