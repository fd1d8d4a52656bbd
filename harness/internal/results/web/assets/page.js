// The page as a whole: its folds, its contents and its filter.

const parts = [...document.querySelectorAll(".part")];
const tables = [...document.querySelectorAll("table")];
const figures = [...document.querySelectorAll("figure")];
const filters = [...document.querySelectorAll("nav select")];

function setUpContents() {
  const contents = document.querySelector(".contents");
  for (const link of contents.querySelectorAll("a")) {
    link.addEventListener("click", () => {
      document.querySelector(link.hash).closest(".part").open = true;
    });
  }
  document.addEventListener("click", event => {
    if (!event.target.closest(".contents summary")) {
      contents.open = false;
    }
  });
}

function setUpUnfolding() {
  const button = document.getElementById("unfold");
  const allOpen = () => parts.every(part => part.open);
  button.addEventListener("click", () => {
    const open = !allOpen();
    parts.forEach((part, i) => part.open = open || i === 0);
  });
  for (const part of parts) {
    part.addEventListener("toggle", () => button.textContent = allOpen() ? "Fold all" : "Open all");
  }
}

// setUpPrinting opens the folds for the time of printing. The style sheet can do so only in recent browsers.
function setUpPrinting() {
  addEventListener("beforeprint", () => {
    const folded = parts.filter(part => !part.open);
    folded.forEach(part => part.open = true);
    addEventListener("afterprint", () => folded.forEach(part => part.open = false), {once: true});
  });
}

// filter hides whatever is about another problem or another strategy than the chosen ones.
function filter() {
  const chosen = filters.filter(select => select.value);
  for (const element of document.querySelectorAll("[data-problem], [data-strategy]")) {
    element.hidden = chosen.some(({name, value}) => name in element.dataset && element.dataset[name] !== value);
  }
  tables.forEach(markGroups);
  figures.forEach(showCurves);
}

document.body.classList.add("has-script");
setUpContents();
setUpUnfolding();
setUpPrinting();
tables.forEach(setUpSorting);
figures.forEach(setUpFigure);
filters.forEach(select => select.addEventListener("change", filter));
document.addEventListener("copy", copyRows);
