"use strict";
// Two ways to paint the same frame: WebGL, and plain JavaScript for browsers without it.
// A frame holds a mesh, a colour for each node, whether to draw edges, and the camera as `eye`, `axes` and `scale`.

const AMBIENT = 0.62, LIGHT = [-0.2, 0.35, 0.915], EDGE_LIFT = 0.999;

function webglPainter(canvas) {
  const gl = canvas.getContext("webgl2", { preserveDrawingBuffer: true });
  if (!gl) return null;
  const program = gl.createProgram();
  const sources = [
    [gl.VERTEX_SHADER, `
      layout(location = 0) in vec3 point;
      layout(location = 1) in vec3 colour;
      uniform mat3 axes; uniform vec3 eye; uniform vec4 lens; uniform bool edge;
      out vec3 seen; out vec3 tint;
      void main() {
        seen = (point - eye) * axes * (edge ? ${EDGE_LIFT} : 1.0);
        tint = colour;
        float near = lens.z, far = lens.w;
        gl_Position = vec4(seen.xy * lens.xy, (-seen.z * (far + near) - 2.0 * far * near) / (far - near), -seen.z);
      }`],
    [gl.FRAGMENT_SHADER, `
      in vec3 seen; in vec3 tint; uniform bool edge; out vec4 pixel;
      void main() {
        if (edge) { pixel = vec4(0.02, 0.03, 0.04, 0.42); return; }
        float lit = abs(dot(normalize(cross(dFdx(seen), dFdy(seen))), vec3(${LIGHT})));
        pixel = vec4(tint * mix(${AMBIENT}, 1.0, lit), 1.0);
      }`],
  ];
  for (const [kind, source] of sources) {
    const shader = gl.createShader(kind);
    gl.shaderSource(shader, `#version 300 es\nprecision highp float;${source}`);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  gl.useProgram(program);
  gl.enable(gl.DEPTH_TEST);
  gl.enable(gl.BLEND);
  gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
  const uniform = (name) => gl.getUniformLocation(program, name);
  const buffers = new Map();
  function bind(target, array) {
    const known = buffers.has(array);
    if (!known) buffers.set(array, gl.createBuffer());
    gl.bindBuffer(target, buffers.get(array));
    if (!known) gl.bufferData(target, array, gl.STATIC_DRAW);
  }
  function elements(mode, indices) {
    gl.uniform1i(uniform("edge"), mode === gl.LINES);
    bind(gl.ELEMENT_ARRAY_BUFFER, indices);
    gl.drawElements(mode, indices.length, gl.UNSIGNED_INT, 0);
  }
  return ({ mesh, colours, edges, eye, axes, scale, near, far }) => {
    gl.viewport(0, 0, canvas.width, canvas.height);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    [[mesh.points, gl.FLOAT], [colours, gl.UNSIGNED_BYTE]].forEach(([array, kind], place) => {
      bind(gl.ARRAY_BUFFER, array);
      gl.enableVertexAttribArray(place);
      gl.vertexAttribPointer(place, 3, kind, kind !== gl.FLOAT, 0, 0);
    });
    gl.uniformMatrix3fv(uniform("axes"), false, axes.flat());
    gl.uniform3fv(uniform("eye"), eye);
    gl.uniform4f(uniform("lens"), (scale * canvas.height) / canvas.width, scale, near, far);
    elements(gl.TRIANGLES, mesh.triangles);
    if (edges) elements(gl.LINES, mesh.edges);
  };
}

function softwarePainter(canvas) {
  const context = canvas.getContext("2d");
  return ({ mesh, colours, edges, eye, axes, scale, near }) => {
    const { width, height } = canvas, { points, triangles } = mesh, count = points.length / 3;
    const image = context.createImageData(width, height), pixels = image.data;
    const nearest = new Float32Array(width * height); // 1 / depth, which is linear on the screen
    const seen = new Float32Array(3 * count), [X, Y, W] = [0, 1, 2].map(() => new Float32Array(count));
    for (let n = 0; n < count; n++) {
      const x = points[3 * n] - eye[0], y = points[3 * n + 1] - eye[1], z = points[3 * n + 2] - eye[2];
      for (let k = 0; k < 3; k++) seen[3 * n + k] = x * axes[k][0] + y * axes[k][1] + z * axes[k][2];
      W[n] = -seen[3 * n + 2] > near ? -1 / seen[3 * n + 2] : NaN;
      X[n] = (width + seen[3 * n] * W[n] * scale * height) / 2;
      Y[n] = (height - seen[3 * n + 1] * W[n] * scale * height) / 2;
    }
    for (let t = 0; t < triangles.length; t += 3) {
      const a = triangles[t], b = triangles[t + 1], c = triangles[t + 2];
      const area = (X[b] - X[a]) * (Y[c] - Y[a]) - (X[c] - X[a]) * (Y[b] - Y[a]);
      const left = Math.max(Math.ceil(Math.min(X[a], X[b], X[c])), 0), right = Math.min(Math.max(X[a], X[b], X[c]), width - 1);
      const top = Math.max(Math.ceil(Math.min(Y[a], Y[b], Y[c])), 0), bottom = Math.min(Math.max(Y[a], Y[b], Y[c]), height - 1);
      if (!(area < 0 && left <= right && top <= bottom)) continue;
      const side = (n) => [0, 1, 2].map((k) => seen[3 * n + k] - seen[3 * a + k]);
      const shade = AMBIENT + (1 - AMBIENT) * Math.abs(dot(unit(cross(side(b), side(c))), LIGHT));
      for (let y = top; y <= bottom; y++) {
        for (let x = left; x <= right; x++) {
          const v = ((x - X[a]) * (Y[c] - Y[a]) - (X[c] - X[a]) * (y - Y[a])) / area;
          const w = ((X[b] - X[a]) * (y - Y[a]) - (x - X[a]) * (Y[b] - Y[a])) / area;
          const u = 1 - v - w, at = y * width + x, closeness = u * W[a] + v * W[b] + w * W[c];
          if (u < -1e-4 || v < -1e-4 || w < -1e-4 || closeness <= nearest[at]) continue;
          nearest[at] = closeness;
          for (let k = 0; k < 3; k++) {
            pixels[4 * at + k] = shade * (u * colours[3 * a + k] + v * colours[3 * b + k] + w * colours[3 * c + k]);
          }
          pixels[4 * at + 3] = 255;
        }
      }
    }
    const drawn = new Uint8Array(width * height);
    for (let e = 0; edges && e < mesh.edges.length; e += 2) {
      const a = mesh.edges[e], b = mesh.edges[e + 1];
      const steps = Math.min(Math.ceil(Math.max(Math.abs(X[b] - X[a]), Math.abs(Y[b] - Y[a]))), 4 * width);
      for (let step = 0; step < steps; step++) {
        const s = step / steps, x = Math.round(X[a] + s * (X[b] - X[a])), y = Math.round(Y[a] + s * (Y[b] - Y[a]));
        const at = y * width + x;
        if (x < 0 || x >= width || y < 0 || y >= height || drawn[at]) continue;
        if (W[a] + s * (W[b] - W[a]) < nearest[at] * EDGE_LIFT) continue;
        drawn[at] = 1;
        for (let k = 0; k < 3; k++) pixels[4 * at + k] *= 0.62;
      }
    }
    context.putImageData(image, 0, 0);
  };
}

function dot(a, b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
function cross(a, b) { return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]; }
function moved(a, b, by) { return a.map((value, k) => value + by * b[k]); }
function unit(a) { const size = Math.hypot(...a); return a.map((value) => value / size); }
