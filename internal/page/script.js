// Pan and zoom, pointing at scenario rows, and the stepper. Nothing here knows
// what a statement means: it only walks the graphs that the page carries.
(() => {
  "use strict";

  const all = (selector, root = document) => [...root.querySelectorAll(selector)];

  function make(tag, properties, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  }

  const button = (text, onclick, more) => make("button", { type: "button", onclick, ...more }, text);
  const colour = (process) => "process-" + (process % 8);

  // Graphs

  const graphs = new Map(all("script[data-graph]").map((script) => {
    const data = JSON.parse(script.textContent);
    const states = new Map(data.states.map((s) => [s.id, { ...s, next: new Map() }]));
    for (const t of data.transitions) states.get(t.from).next.set(t.process, t.to);
    return [script.dataset.graph, { ...data, states, id: script.dataset.graph }];
  }));

  const locationOf = (graph, state, p) => graph.processes[p].locations.find((l) => l.name === state.locations[p]);
  const valueOf = (graph, state, v) => String(graph.variables[v].boolean ? state.values[v] !== 0 : state.values[v]);
  const partsOf = (graph, selector) => all(`[data-graph="${graph.id}"] ${selector}`);

  // light marks a state in every figure, and its statements in every listing.
  function light(graph, id) {
    partsOf(graph, ".lit").forEach((element) => element.classList.remove("lit"));
    const state = graph.states.get(id);
    if (!state) return;
    const lit = partsOf(graph, `.state[data-state="${id}"]`);
    graph.processes.forEach((process, p) => {
      const { label } = locationOf(graph, state, p);
      lit.push(...partsOf(graph, `[data-column="${process.column}"] .line`).filter((line) => line.dataset.label === label));
    });
    lit.forEach((element) => element.classList.add("lit"));
  }

  // Pan and zoom

  function zoomable(figure) {
    const canvas = figure.querySelector(".canvas");
    const svg = canvas.querySelector("svg");
    const { x, y, width, height } = svg.viewBox.baseVal;
    const view = { x, y, scale: 1 };
    const pointers = new Map();
    const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

    function show() {
      view.x = clamp(view.x, x, x + width - width / view.scale);
      view.y = clamp(view.y, y, y + height - height / view.scale);
      svg.setAttribute("viewBox", [view.x, view.y, width / view.scale, height / view.scale].join(" "));
      canvas.classList.toggle("zoomed", view.scale > 1);
    }

    // zoom keeps the point under the pointer still, or else the middle.
    function zoom(factor, point) {
      const box = svg.getBoundingClientRect();
      const across = point ? (point.clientX - box.left) / box.width : 0.5;
      const down = point ? (point.clientY - box.top) / box.height : 0.5;
      const scale = clamp(view.scale * factor, 1, 40);
      view.x += across * (width / view.scale - width / scale);
      view.y += down * (height / view.scale - height / scale);
      view.scale = scale;
      show();
    }

    function pan(dx, dy) {
      const units = width / view.scale / svg.getBoundingClientRect().width;
      view.x -= dx * units;
      view.y -= dy * units;
      show();
    }

    const apart = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY) || 1;
    svg.addEventListener("pointerdown", (event) => {
      pointers.set(event.pointerId, event);
      svg.setPointerCapture(event.pointerId);
    });
    svg.addEventListener("pointermove", (event) => {
      const before = pointers.get(event.pointerId);
      if (!before) return;
      const other = [...pointers.values()].find((p) => p !== before);
      if (other) zoom(apart(event, other) / apart(before, other), other);
      else pan(event.clientX - before.clientX, event.clientY - before.clientY);
      pointers.set(event.pointerId, event);
    });
    for (const type of ["pointerup", "pointercancel"]) svg.addEventListener(type, (event) => pointers.delete(event.pointerId));
    svg.addEventListener("dblclick", (event) => zoom(2, event));
    svg.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return; // a plain wheel scrolls the page
      event.preventDefault();
      zoom(Math.exp(-clamp(event.deltaY, -40, 40) / 150), event);
    }, { passive: false });
    canvas.tabIndex = 0;
    canvas.addEventListener("keydown", (event) => {
      const step = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] }[event.key];
      if (!step || view.scale === 1) return;
      event.preventDefault();
      pan(...step);
    });
    addEventListener("beforeprint", () => zoom(0));

    figure.prepend(make("div", { className: "controls" },
      button("+", () => zoom(1.6), { className: "zoom-in", title: "Zoom in (or Ctrl and the wheel), then drag", ariaLabel: "Zoom in" }),
      button("−", () => zoom(1 / 1.6), { className: "zoom-out", ariaLabel: "Zoom out" }),
      button("Fit", () => zoom(0), { className: "zoom-fit" })));
  }

  // Scenario rows

  const listingOf = (graph) => document.querySelector(`div[data-graph="${graph.id}"] > .listing`);

  // A copy of the listing floats beside a row when the listing is out of sight.
  const companion = make("aside", { className: "companion", hidden: true, ariaHidden: "true" });
  document.body.append(companion);

  function accompany(graph) {
    const inSight = partsOf(graph, ".listing").filter((listing) => !companion.contains(listing)).some((listing) => {
      const box = listing.getBoundingClientRect();
      return box.top >= 0 && box.bottom <= innerHeight;
    });
    companion.hidden = inSight || !listingOf(graph);
    companion.dataset.graph = graph.id;
    companion.replaceChildren(companion.hidden ? "" : listingOf(graph).cloneNode(true));
  }

  function pointable(graph, row) {
    const enter = () => {
      accompany(graph);
      light(graph, Number(row.dataset.state));
      row.classList.add("lit");
    };
    const leave = () => {
      companion.hidden = true;
      light(graph, graph.current);
    };
    row.tabIndex = 0;
    Object.assign(row, { onmouseenter: enter, onfocus: enter, onmouseleave: leave, onblur: leave });
  }

  // The stepper

  function stepper(graph, root) {
    const counterexamples = JSON.parse(root.dataset.counterexamples);
    const names = graph.processes.map((process) => process.name);
    const header = [...names.map((name) => "Process " + name), ...graph.variables.map((v) => v.name)];
    let path = [0];
    let moves = [];
    let timer;

    const here = () => graph.states.get(path.at(-1));
    const target = (p) => here().next.get(names[p]);
    const cells = (id) => {
      const state = graph.states.get(id);
      return [...names.map((_, p) => locationOf(graph, state, p).text), ...graph.variables.map((_, v) => valueOf(graph, state, v))];
    };

    function obstacle(p) {
      if (locationOf(graph, here(), p).ended) return "has ended";
      if (here().cut?.includes(names[p])) return "would exceed the bound";
      return graph.states.has(target(p)) ? "" : "would leave the part of the graph that this page holds";
    }

    function remarks() {
      const critical = names.filter((_, p) => locationOf(graph, here(), p).critical);
      const first = path.indexOf(path.at(-1));
      return [
        critical.length > 1 && `${critical.join(" and ")} are in their critical sections together.`,
        first < moves.length && `This is the state of row ${first + 1} again.`,
        ...names.map((name, p) => obstacle(p) && `${name} ${obstacle(p)}.`),
      ].filter(Boolean).join(" ");
    }

    function draw() {
      movers.forEach((mover, p) => {
        mover.textContent = `${names[p]} runs ${locationOf(graph, here(), p).text}`;
        mover.disabled = Boolean(obstacle(p));
      });
      back.disabled = moves.length === 0;
      body.replaceChildren(...path.map((id, r) => {
        const row = make("tr", {}, make("td", { className: "row" }, r + 1), ...cells(id).map((text, c) =>
          make("td", { className: c < names.length ? colour(c) : "" }, moves[r] === c ? make("strong", {}, text) : text)));
        row.dataset.state = id;
        pointable(graph, row);
        return row;
      }));
      table.scrollTop = table.scrollHeight;
      status.textContent = remarks();
      copied.hidden = true;
    }

    // act applies a change that the reader asked for, which also stops any playing.
    const act = (change) => () => {
      clearInterval(timer);
      change();
      update();
    };

    function update() {
      draw();
      graph.current = path.at(-1);
      light(graph, graph.current);
      follow();
    }

    // follow keeps the state at hand in the middle of the stepper's own copy of the diagram.
    function follow() {
      const state = picture?.querySelector(`.state[data-state="${path.at(-1)}"] .box`);
      if (!state) return;
      const box = state.getBBox();
      const [width, height] = [picture.clientWidth * 0.8, picture.clientHeight * 0.8];
      picture.setAttribute("viewBox", [box.x + (box.width - width) / 2, box.y + (box.height - height) / 2, width, height].join(" "));
    }

    function move(p) {
      path.push(target(p));
      moves.push(p);
    }

    function restart() {
      path = [0];
      moves = [];
    }

    function play() {
      const steps = counterexamples[choice.selectedIndex].moves;
      restart();
      timer = setInterval(() => {
        if (moves.length < steps.length) move(steps[moves.length]);
        if (moves.length === steps.length) clearInterval(timer);
        update();
      }, Math.min(600, 8000 / steps.length));
    }

    async function copy() {
      const escape = (text) => text.replace(/[\\`*_[\]<>&|]/g, "\\$&");
      const rows = path.map((id, r) => cells(id).map((text, c) => (moves[r] === c ? `**${escape(text)}**` : escape(text))));
      copied.value = [header.map(escape), header.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |\n`).join("");
      copied.hidden = false;
      copied.select();
      try {
        await navigator.clipboard.writeText(copied.value);
        status.textContent = "The table is on the clipboard, as Markdown.";
      } catch {
        status.textContent = "The table is selected below, ready to copy.";
      }
    }

    const movers = names.map((_, p) => button("", act(() => move(p)), { className: "mover " + colour(p) }));
    const back = button("Back", act(() => { path.pop(); moves.pop(); }), { className: "back" });
    const choice = make("select", { ariaLabel: "Counterexample" }, ...counterexamples.map((c) => make("option", {}, c.title)));
    const picture = partsOf(graph, ".canvas svg")[0]?.cloneNode(true);
    picture?.setAttribute("class", `${picture.getAttribute("class") ?? ""} window`);
    const body = make("tbody", {});
    const table = make("table", { className: "scenario" }, make("thead", {}, make("tr", {}, make("th", {}, "Row"),
      ...header.map((text, c) => make("th", { className: c < names.length ? colour(c) : "" }, text)))), body);
    const status = make("p", { className: "status", role: "status" });
    const copied = make("textarea", { readOnly: true, rows: 5, ariaLabel: "The table as Markdown" });

    root.append(
      make("p", {}, make("strong", {}, "Step through it. "), "Choose the process that moves next; the diagrams follow."),
      make("div", { className: "controls" }, ...movers),
      make("div", { className: "controls" }, back, button("Restart", act(restart), { className: "restart" }),
        ...(counterexamples.length ? [choice, button("Play", act(play), { className: "play" })] : []),
        button("Copy table", copy, { className: "copy" })),
      status, copied,
      make("div", { className: "panes" }, listingOf(graph)?.cloneNode(true) ?? "", picture ?? ""),
      table);
    root.hidden = false;
    draw();
    follow();
  }

  all("figure[data-graph]").forEach(zoomable);
  for (const graph of graphs.values()) {
    partsOf(graph, "tr[data-state]").forEach((row) => pointable(graph, row));
    all(`.stepper[data-graph="${graph.id}"]`).forEach((root) => stepper(graph, root));
  }
})();
