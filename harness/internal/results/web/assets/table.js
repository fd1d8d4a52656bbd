// Tables. Each row is a tbody with its notes, and each cell has its rank in its column, unless it has no figure.

// setUpSorting makes a heading sort upwards, then downwards, and then bring back the study's order.
function setUpSorting(table) {
  const studyOrder = [...table.tBodies];
  const headings = [...table.tHead.rows[0].cells];
  for (const heading of headings) {
    heading.addEventListener("click", () => {
      const direction = {null: "ascending", ascending: "descending", descending: null}[heading.ariaSort];
      for (const other of headings) {
        other.ariaSort = other === heading ? direction : null;
      }
      table.append(...(direction ? sorted(studyOrder, heading.cellIndex, direction) : studyOrder));
      markGroups(table);
    });
  }
}

// sorted puts the rows that lack the figure last, in either direction.
function sorted(rows, column, direction) {
  const rank = row => row.rows[0].cells[column].dataset.rank;
  const sign = direction === "ascending" ? 1 : -1;
  const ranked = rows.filter(rank).sort((a, b) => sign * (rank(a) - rank(b)));
  return [...ranked, ...rows.filter(row => !rank(row))];
}

// markGroups marks each row whose problem is not that of the row above. A stacked table names the problem only there.
function markGroups(table) {
  if (!table.classList.contains("grouped")) {
    return;
  }
  let above = null;
  for (const row of table.querySelectorAll("tbody:not([hidden])")) {
    const group = row.rows[0].cells[0].textContent;
    row.classList.toggle("opens", group !== above);
    above = group;
  }
}

// copyRows gives a spreadsheet the header and the selected rows, with a field for each column and the notes last.
// The browser by itself copies what it shows, which in a stacked table is no grid.
function copyRows(event) {
  const selection = getSelection();
  const touched = selector => [...document.querySelectorAll(selector)]
    .filter(element => element.checkVisibility() && selection.containsNode(element, true));
  const tables = touched("table");
  if (tables.length !== 1 || touched("th, td").length < 2 || touched("h2, .part > div > p").some(isSelectedWhole)) {
    return;
  }
  const fields = row => [...row.querySelectorAll("th:not([hidden]), td:not([hidden])")].map(fieldText);
  const lines = [tables[0].tHead, ...touched("tbody")].map(row => fields(row).join("\t"));
  event.clipboardData.setData("text/plain", lines.join("\n"));
  event.preventDefault();
}

function isSelectedWhole(element) {
  return getSelection().containsNode(element, false);
}

// fieldText returns a cell on one line, and keeps a spreadsheet from taking a name for a formula.
function fieldText(cell) {
  const parts = [...cell.children].map(part => part.matches("small") ? `(${part.textContent})` : part.textContent);
  const text = parts.join(" ").replace(/\s+/g, " ").trim();
  const isWords = cell.matches("th, .label, .notes td");
  return isWords && /^[-=+@"]./.test(text) ? `'${text}` : text;
}
