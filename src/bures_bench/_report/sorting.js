// A click on a column's heading sorts by it: numbers by size, text by name, and blanks last.
const sortKey = (cell) => {
  const number = parseFloat(cell.textContent.replace(/^≥ |,(?=\d{3})/g, ""));
  return Number.isNaN(number) ? cell.textContent : number;
};

for (const button of document.querySelectorAll("th button")) {
  button.addEventListener("click", () => {
    const heading = button.parentElement;
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of heading.parentElement.children) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const body = heading.closest("table").tBodies[0];
    const compare = (...rows) => {
      const [a, b] = rows.map((row) => sortKey(row.cells[heading.cellIndex]));
      if (a === "" || b === "") return (a === "") - (b === "");
      if (typeof a !== typeof b) return typeof a === "number" ? -1 : 1;
      return sign * (typeof a === "number" ? a - b : a.localeCompare(b));
    };
    body.append(...[...body.rows].sort(compare));
  });
}
