// Figures: the legend, the readout of values, and the files to save.

function setUpFigure(figure) {
  for (const key of figure.querySelectorAll(".keys button")) {
    key.addEventListener("click", () => {
      key.ariaPressed = String(key.ariaPressed === "false");
      showCurves(figure);
    });
  }
  for (const pane of figure.querySelectorAll(".pane:has(> script)")) {
    new Readout(pane).listen();
  }
  for (const button of figure.querySelectorAll("[data-file]")) {
    button.addEventListener("click", () => save(button.dataset.file));
  }
}

// hiddenLabels returns those of the curves that the legend or the filter has turned off.
function hiddenLabels(figure) {
  const keys = figure.querySelectorAll(".keys [aria-pressed=false], .keys [hidden] button");
  return new Set([...keys].map(key => key.value));
}

function showCurves(figure) {
  const hidden = hiddenLabels(figure);
  for (const group of figure.querySelectorAll("g[data-key]")) {
    group.toggleAttribute("hidden", hidden.has(group.dataset.key));
  }
}

// A Readout tells the values at one point of a pane: that nearest to the pointer, or that which the arrow keys reach.
class Readout {
  constructor(pane) {
    this.pane = pane;
    this.svg = pane.querySelector("svg");
    this.values = JSON.parse(pane.querySelector("script").textContent);
    this.ring = Object.assign(document.createElement("div"), {className: "ring", hidden: true});
    this.box = Object.assign(document.createElement("output"), {className: "readout"});
    this.trace = null;
    this.stop = null;
  }

  listen() {
    this.pane.append(this.ring, this.box);
    this.pane.tabIndex = 0;
    this.pane.addEventListener("pointerdown", event => this.point(event));
    this.pane.addEventListener("pointermove", event => this.point(event));
    this.pane.addEventListener("keydown", event => this.press(event));
    this.pane.addEventListener("blur", () => this.clear());
    this.pane.addEventListener("pointercancel", () => this.clear());
    this.pane.addEventListener("pointerleave", event => {
      // A finger covers the values until it is lifted, so they stay.
      if (event.pointerType !== "touch") {
        this.clear();
      }
    });
  }

  shownTraces() {
    const hidden = hiddenLabels(this.pane.closest("figure"));
    return this.values.traces.filter(trace => !hidden.has(trace.label));
  }

  point(event) {
    const pointer = new DOMPoint(event.clientX, event.clientY).matrixTransform(this.svg.getScreenCTM().inverse());
    this.showNearest(this.shownTraces(), ([x, y]) => Math.hypot(x - pointer.x, y - pointer.y));
  }

  // press moves along a curve with the left and right keys, and to another curve with the up and down keys.
  press(event) {
    const along = {ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity}[event.key];
    const across = {ArrowUp: -1, ArrowDown: 1}[event.key];
    const traces = this.shownTraces();
    if (event.key === "Escape") {
      this.clear();
    }
    if (!(along || across) || event.altKey || event.metaKey || traces.length === 0) {
      return;
    }
    event.preventDefault();
    if (!traces.includes(this.trace)) {
      this.show(traces[0], traces[0].stops[0]);
    } else if (along) {
      const stops = this.trace.stops;
      const index = stops.indexOf(this.stop) + along;
      this.show(this.trace, stops[Math.max(0, Math.min(index, stops.length - 1))]);
    } else {
      const next = traces.at((traces.indexOf(this.trace) + across) % traces.length);
      this.showNearest([next], ([x]) => Math.abs(x - this.stop.at[0]));
    }
  }

  showNearest(traces, distance) {
    let nearest = null;
    for (const trace of traces) {
      for (const stop of trace.stops) {
        if (!nearest || distance(stop.at) < distance(nearest.stop.at)) {
          nearest = {trace, stop};
        }
      }
    }
    if (nearest) {
      this.show(nearest.trace, nearest.stop);
    }
  }

  show(trace, stop) {
    this.trace = trace;
    this.stop = stop;
    const lines = [trace.label, `${this.values.x || "x"}: ${stop.x}`, `${this.values.y || "value"}: ${stop.y}`];
    this.box.textContent = lines.filter(Boolean).join("\n");

    const scale = this.pane.clientWidth / this.svg.viewBox.baseVal.width;
    const [x, y] = stop.at.map(coordinate => scale * coordinate);
    this.ring.hidden = false;
    place(this.ring, x, y);

    // The box stays within the pane, above the point if there is room.
    const gap = 14;
    const {offsetWidth: width, offsetHeight: height} = this.box;
    const left = Math.max(0, Math.min(x - width / 2, this.pane.clientWidth - width));
    place(this.box, left, y > height + gap ? y - gap - height : y + gap);
  }

  clear() {
    this.trace = null;
    this.ring.hidden = true;
    this.box.textContent = "";
  }
}

function place(element, left, top) {
  element.style.left = `${left}px`;
  element.style.top = `${top}px`;
}

// save hands the browser one of the page's files, each of which is a list of pieces in gzip and base64.
async function save(name) {
  const {pieces, files} = JSON.parse(document.getElementById("attachments").textContent);
  const parts = await Promise.all(files[name].map(index => unpack(pieces[index])));
  const address = URL.createObjectURL(new Blob(parts, {type: "application/octet-stream"}));
  Object.assign(document.createElement("a"), {href: address, download: name}).click();
}

function unpack(piece) {
  const packed = Uint8Array.from(atob(piece), character => character.charCodeAt(0));
  return new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"))).blob();
}
