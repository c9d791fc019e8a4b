// The report's 3D view: unpacks the scene, keeps the camera, and answers buttons, pointer and keys.
(() => {
  const byId = (id) => document.getElementById(id);
  const scene = JSON.parse(byId("scene").textContent), canvas = document.querySelector("#viewer canvas");
  const unpacked = (text, Kind) => new Kind(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer);
  const ramp = unpacked(scene.colours, Uint8Array), scale = 1 / Math.tan((scene.angle * Math.PI) / 360);
  const accelerated = webglPainter(canvas), paint = accelerated || softwarePainter(canvas);
  const STEEL = [205, 211, 218], FLIGHT = 500;
  let view, camera, edges = false, waiting = false, flight = 0;

  // A six-node triangle is drawn as four flat ones, but with its own three curved edges only.
  function prepared(packed) {
    const nodes = unpacked(packed.triangles, Uint32Array), points = unpacked(packed.points, Float32Array);
    if (packed.nodes === 3) return { points, triangles: nodes, edges: unpacked(packed.edges, Uint32Array) };
    const picked = (order) => Uint32Array.from({ length: (nodes.length / 6) * order.length },
      (_, i) => nodes[6 * Math.floor(i / order.length) + order[i % order.length]]);
    // The first half of each edge is enough: the neighbour, going the other way round, gives the second.
    return { points, triangles: picked([0, 3, 5, 3, 1, 4, 5, 4, 2, 3, 4, 5]), edges: picked([0, 3, 1, 4, 2, 5]) };
  }

  function coloured(packed, count) {
    const values = packed && unpacked(packed, Uint8Array);
    return Uint8Array.from({ length: 3 * count }, (_, i) => (values ? ramp[3 * values[Math.floor(i / 3)] + (i % 3)] : STEEL[i % 3]));
  }

  function writeSymbol(element, name, after = "") {
    const [letter, index] = name.split("_"), low = document.createElement("sub");
    low.textContent = index || "";
    element.replaceChildren(letter, low, after);
  }

  function frameAxes() {
    const right = unit(cross(camera.up, camera.toward));
    return [right, cross(camera.toward, right), camera.toward];
  }

  function draw() {
    waiting = false;
    const density = accelerated ? window.devicePixelRatio : 1;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) => Math.round(size * density));
    if (!width || !height) return;
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const axes = frameAxes(), eye = moved(camera.focus, camera.toward, camera.distance);
    const near = camera.distance / 20, far = camera.distance + 2 * view.whole.distance;
    paint({ mesh: view.shape, colours: view.colours, edges: edges || !view.values, eye, axes, scale, near, far });
    const seen = view.peak && axes.map((axis) => dot(axis, moved(view.peak.point, eye, -1)));
    byId("peak").hidden = !seen || -seen[2] < near;
    if (!seen) return;
    const reach = (scale * canvas.clientHeight) / -seen[2];
    byId("peak").style.left = `${(canvas.clientWidth + reach * seen[0]) / 2}px`;
    byId("peak").style.top = `${(canvas.clientHeight - reach * seen[1]) / 2}px`;
  }

  function redraw() {
    if (!waiting) requestAnimationFrame(draw);
    waiting = true;
  }

  function flyTo(goal) {
    const from = camera, start = performance.now(), own = ++flight;
    (function step() {
      if (own !== flight) return;
      const share = Math.min((performance.now() - start) / FLIGHT, 1), t = share * share * (3 - 2 * share);
      const between = (name) => from[name].map((value, k) => value + t * (goal[name][k] - value));
      const distance = from.distance * (goal.distance / from.distance) ** t;
      camera = { focus: between("focus"), toward: unit(between("toward")), up: unit(between("up")), distance };
      draw();
      if (share < 1) requestAnimationFrame(step);
    })();
  }

  function show(chosen) {
    view = chosen;
    view.shape = scene.meshes[view.mesh].shape ??= prepared(scene.meshes[view.mesh]);
    view.colours ??= coloured(view.values, view.shape.points.length / 3);
    for (const each of scene.views) each.button.setAttribute("aria-pressed", each === view);
    byId("caption").textContent = view.caption;
    byId("legend").hidden = byId("near").disabled = byId("edges").disabled = !view.values;
    if (view.values) {
      byId("unit").textContent = view.legend;
      byId("ticks").replaceChildren(...[0, 0.5, 1].map((share) =>
        Object.assign(document.createElement("span"), { textContent: (share * view.top).toFixed(2) })));
      writeSymbol(byId("peak").firstChild, view.name, ` = ${view.peak.text}`);
    }
    if (camera) return flyTo(view.whole);
    camera = { ...view.whole };
    draw();
  }

  function turn(across, down) {
    const [right, up] = frameAxes();
    camera.toward = unit(moved(moved(camera.toward, right, -Math.tan(across)), up, Math.tan(down)));
    camera.up = unit(moved(up, camera.toward, -dot(up, camera.toward)));
  }

  function zoom(factor) {
    camera.distance = Math.min(Math.max(camera.distance * factor, view.whole.distance / 500), view.whole.distance * 5);
  }

  // Each handler returns false where the event is not for the viewer.
  function listen(kind, handle) {
    canvas.addEventListener(kind, (event) => {
      if (handle(event) === false) return;
      event.preventDefault();
      flight++;
      redraw();
    }, { passive: false });
  }

  let last = null;
  listen("pointerdown", (event) => {
    last = event;
    canvas.focus({ preventScroll: true });
    if (event.isTrusted) canvas.setPointerCapture(event.pointerId);
  });
  for (const kind of ["pointerup", "pointercancel"]) canvas.addEventListener(kind, () => { last = null; });
  listen("pointermove", (event) => {
    if (!last) return false;
    const limited = (pixels) => Math.min(Math.max(pixels / canvas.clientHeight, -0.3), 0.3);
    const across = limited(event.clientX - last.clientX), down = limited(event.clientY - last.clientY);
    const [right, up] = frameAxes(), span = (2 * camera.distance) / scale;
    if (event.buttons > 1 || event.shiftKey) camera.focus = moved(moved(camera.focus, right, -span * across), up, span * down);
    else turn(3.5 * across, 3.5 * down);
    last = event;
  });
  listen("contextmenu", () => {});
  listen("wheel", (event) => document.activeElement === canvas && zoom(1.15 ** Math.sign(event.deltaY)));
  listen("keydown", ({ key }) => {
    const way = { ArrowLeft: [-0.15, 0], ArrowRight: [0.15, 0], ArrowUp: [0, -0.15], ArrowDown: [0, 0.15] }[key];
    if (way) turn(...way);
    else if (key === "+" || key === "-") zoom(key === "+" ? 0.8 : 1.25);
    else return false;
  });
  window.addEventListener("resize", redraw);

  function showEdges(wanted) {
    byId("edges").setAttribute("aria-pressed", (edges = wanted));
    redraw();
  }
  byId("edges").addEventListener("click", () => showEdges(!edges));
  byId("near").addEventListener("click", () => { showEdges(true); flyTo(view.near); });
  byId("whole").addEventListener("click", () => flyTo(view.whole));
  for (const each of scene.views) {
    each.button = byId("views").appendChild(document.createElement("button"));
    writeSymbol(each.button, each.name);
    each.button.addEventListener("click", () => show(each));
  }
  const stops = Array.from({ length: 18 }, (_, i) => `rgb(${ramp.slice(45 * i, 45 * i + 3)})`);
  byId("ramp").style.background = `linear-gradient(to right, ${stops})`;
  show(scene.views[0]);
})();
