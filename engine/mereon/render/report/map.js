"use strict";
// Draws the map. Names reach the page only through textContent and value, so they stay text.
(() => {
  const byId = (id) => document.getElementById(id);
  if (!byId("map-data")) return;
  const data = JSON.parse(byId("map-data").textContent);
  const COLOURS = ["#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9",
                   "#7b52ab", "#8c613c", "#b3b300", "#e15759", "#2f6f62", "#555555"];
  const PLAIN = "#e9e6df";
  const svg = byId("map");
  const chosen = data.choices.map(() => 0);
  let mode = "possible";
  let selected = null;

  function add(parent, tag, text, attributes = {}) {
    const inSvg = tag === "svg" || parent instanceof SVGElement;
    const element = inSvg ? document.createElementNS(svg.namespaceURI, tag) : document.createElement(tag);
    element.textContent = text;
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    return parent.appendChild(element);
  }

  // What holds where

  function inChosen() {
    const found = data.places.map((place) => new Set(place.certain));
    data.choices.forEach((choice, at) => choice[chosen[at]][1].forEach(([place, concept]) => found[place].add(concept)));
    return found.map((concepts) => [...concepts].sort((a, b) => a - b));
  }

  function stripes(concepts) {
    const id = "stripes-" + concepts.join("-");
    if (!byId(id)) {
      const pattern = add(svg.firstChild, "pattern", "", {
        id, width: 4 * concepts.length, height: 4, patternUnits: "userSpaceOnUse",
      });
      concepts.forEach((concept, at) => add(pattern, "rect", "", { x: 4 * at, width: 4, height: 4, fill: COLOURS[concept] }));
    }
    return `url(#${id})`;
  }

  function paint() {
    const held = mode === "chosen" ? inChosen() : data.places.map((place) => place[mode]);
    const counts = new Map();
    held.forEach((concepts, at) => {
      const { dimension, stated } = data.places[at];
      const fill = concepts.length > 1 ? stripes(concepts) : COLOURS[concepts[0]] ?? PLAIN;
      const isBackdrop = stated.length > 0 && data.has_defaults;
      paths[at].setAttribute("fill", dimension === 2 ? fill : "none");
      paths[at].setAttribute("fill-opacity", concepts.length && isBackdrop ? 0.3 : 0.9);
      paths[at].setAttribute("stroke", concepts.length && !isBackdrop ? COLOURS[concepts[0]] : "#8d8a82");
      paths[at].setAttribute("stroke-width", [8, 2, isBackdrop ? 0.5 : 1][dimension]);
      counts.set(concepts.join(), (counts.get(concepts.join()) ?? 0) + 1);
    });
    drawLegend(counts);
    drawNumber();
    drawDetails();
    look();
  }

  function drawLegend(counts) {
    byId("legend").replaceChildren();
    for (const [key, count] of [...counts].sort(([a], [b]) => !a - !b || a.length - b.length || a.localeCompare(b))) {
      const concepts = key ? key.split(",").map(Number) : [];
      const item = add(byId("legend"), "li", "");
      const swatch = add(item, "svg", "", { viewBox: `0 0 ${concepts.length || 1} 1`, preserveAspectRatio: "none" });
      (key ? concepts : [-1]).forEach((concept, x) => add(swatch, "rect", "", { x, width: 1, height: 1, fill: COLOURS[concept] ?? PLAIN }));
      const word = mode === "possible" && data.has_defaults ? " or " : " and ";
      item.append(concepts.map((concept) => data.concepts[concept]).join(word) || (data.conflicts.length ? "in none" : "none of these"));
      add(item, "span", count.toLocaleString("en"));
    }
  }

  function drawNumber() {
    let number = 0n;
    let total = 1n;
    data.choices.forEach((choice, at) => {
      number += total * BigInt(chosen[at]);
      total *= BigInt(choice.length);
    });
    const short = (big) => {
      const digits = big.toString();
      return digits.length < 13 ? big.toLocaleString("en") : `${digits[0]}.${digits.slice(1, 3)}e${digits.length - 1}`;
    };
    byId("number").textContent = `extension ${short(number + 1n)} of ${data.is_cut ? "more than " : ""}${short(total)}`;
  }

  function drawDetails() {
    if (selected === null) return;
    const place = data.places[selected];
    const panel = byId("details");
    const here = inChosen()[selected];
    panel.replaceChildren();
    add(panel, "h4", place.name);
    if (place.stated.length) add(panel, "p", "Stated: " + place.stated.join(", "), { class: "note" });
    if (data.conflicts.length) return drawConflicts(panel);
    data.concepts.forEach((name, concept) => {
      const isPossible = place.possible.includes(concept);
      const block = add(panel, "div", "", { class: "concept", style: `border-color: ${isPossible ? COLOURS[concept] : "#ccc"}` });
      add(block, "strong", name);
      if (!data.has_defaults) block.append(isPossible ? " is entailed." : " is not entailed.");
      else if (place.certain.includes(concept)) block.append(" in every extension.");
      else if (isPossible) block.append(` in some extensions, ${here.includes(concept) ? "as in" : "but not"} the chosen one.`);
      else {
        const [sentence, reason] = place.obstacles[concept];
        block.append(" in no extension. " + sentence);
        data.reasons[reason].forEach((line) => add(block, "code", line));
      }
    });
    data.choices.forEach((choice, at) => {
      const concerns = ([, holds]) => holds.some(([other, concept]) => other === selected && !place.certain.includes(concept));
      if (!choice.some(concerns)) return;
      add(panel, "p", "Choose the defaults that apply:", { class: "note" });
      choice.forEach(([defaults], option) => {
        add(panel, "button", defaults.join(", ") || "none", { "aria-pressed": option === chosen[at] }).onclick = () => {
          chosen[at] = option;
          showChosen();
        };
      });
    });
  }

  function drawConflicts(panel) {
    const own = data.conflicts.filter(([places]) => places.includes(selected));
    if (!own.length) add(panel, "p", data.is_cut ? "It is in none of the conflicts shown." : "It is in no conflict.");
    for (const [, names, assertions, axioms] of own) {
      const block = add(panel, "div", "", { class: "concept", style: `border-color: ${COLOURS[0]}` });
      add(block, "strong", names.join(", "));
      assertions.forEach((line) => add(block, "code", line));
      if (axioms.length) add(block, "p", axioms.length > 1 ? "against the axioms" : "against the axiom");
      axioms.forEach((line) => add(block, "code", line));
    }
  }

  // A dot of fixed size on the smallest place of each conflict, which could not be seen on a large map.
  function markConflicts() {
    const size = (at) => { const { width, height } = paths[at].getBBox(); return width + height; };
    const marked = data.conflicts.filter(([places]) => places.length).map(([places]) => places.reduce((a, b) => size(a) <= size(b) ? a : b));
    for (const at of new Set(marked)) {
      const { x, y } = paths[at].getPointAtLength(0);
      const dot = add(svg.lastChild, "line", "", { class: "conflict", x1: x, y1: y, x2: x, y2: y });
      add(dot, "title", data.places[at].name);
      dot.onclick = () => dragged < 5 && select(at);
    }
    const count = data.conflicts.length.toLocaleString("en");
    const summary = `${data.is_cut ? "The first " : ""}${count} conflict${data.conflicts.length > 1 ? "s" : ""}.`;
    byId("details").firstChild.textContent = `${summary} Click a dot or a place to see the rows and the axiom.`;
  }

  function select(at) {
    paths[selected]?.classList.remove("selected");
    paths[(selected = at)].classList.add("selected");
    drawDetails();
  }

  function showChosen() {
    document.querySelector("input[value=chosen]").checked = true;
    mode = "chosen";
    paint();
  }

  function turn(step) {
    for (let at = 0; at < chosen.length; at++) {
      const size = data.choices[at].length;
      chosen[at] = (chosen[at] + step + size) % size;
      if (chosen[at] !== (step > 0 ? 0 : size - 1)) break;
    }
    showChosen();
  }

  // Panning and zooming

  const view = { x: 0, y: 0, scale: 1 };  // the middle, and map units for each pixel

  function look() {
    const { width, height } = svg.getBoundingClientRect();
    const [across, down] = [width * view.scale, height * view.scale];
    svg.setAttribute("viewBox", `${view.x - across / 2} ${view.y - down / 2} ${across} ${down}`);
    for (const pattern of svg.firstChild.children) pattern.setAttribute("patternTransform", `rotate(45) scale(${view.scale})`);
  }

  function fit({ x, y, width, height }, margin) {
    const frame = svg.getBoundingClientRect();
    Object.assign(view, { x: x + width / 2, y: y + height / 2 });
    view.scale = Math.max(0.2, margin * Math.max(width / frame.width, height / frame.height));
    look();
  }

  function zoom(factor, offsetX = 0, offsetY = 0) {
    const scale = Math.min(2000, Math.max(0.2, view.scale * factor));
    view.x += offsetX * (view.scale - scale);
    view.y += offsetY * (view.scale - scale);
    view.scale = scale;
    look();
  }

  const whole = () => fit({ x: 0, y: 0, width: data.size[0], height: data.size[1] }, 1.05);
  let dragged = 0;
  svg.onpointerdown = () => { dragged = 0; };
  svg.onpointermove = (event) => {
    if (!event.buttons) return;
    dragged += Math.abs(event.movementX) + Math.abs(event.movementY);
    view.x -= event.movementX * view.scale;
    view.y -= event.movementY * view.scale;
    look();
  };
  svg.addEventListener("wheel", (event) => {
    event.preventDefault();
    const { left, top, width, height } = svg.getBoundingClientRect();
    zoom(event.deltaY > 0 ? 1.25 : 0.8, event.clientX - left - width / 2, event.clientY - top - height / 2);
  }, { passive: false });
  window.addEventListener("resize", look);

  // Setting up

  const paths = [];
  for (const at of data.order) {
    paths[at] = add(svg.lastChild, "path", "", { d: data.places[at].shape });
    add(paths[at], "title", data.places[at].name);
    paths[at].onclick = () => dragged < 5 && select(at);
    add(byId("places"), "option", "", { value: data.places[at].name });
  }
  if (data.conflicts.length) markConflicts();
  byId("find").oninput = ({ target }) => {
    const at = data.places.findIndex((place) => place.name === target.value);
    if (at < 0) return;
    select(at);
    fit(paths[at].getBBox(), 5);
  };
  byId("modes").onchange = ({ target }) => { mode = target.value; paint(); };
  byId("previous").onclick = () => turn(-1);
  byId("next").onclick = () => turn(1);
  byId("shuffle").onclick = () => {
    data.choices.forEach((choice, at) => { chosen[at] = Math.floor(Math.random() * choice.length); });
    showChosen();
  };
  byId("closer").onclick = () => zoom(0.6);
  byId("further").onclick = () => zoom(1 / 0.6);
  byId("whole").onclick = whole;
  byId("controls").hidden = !data.has_defaults;
  byId("chooser").hidden = !data.choices.length;
  whole();
  paint();
})();
