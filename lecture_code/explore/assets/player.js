// Plays the explorers on a page with no kernel, from the tables that tables.py wrote.
// It holds no model: every position and every number was computed in Python.
(() => {
  "use strict";
  const PEN_UP = -32768;

  async function unpack(base64) {
    const text = atob(base64);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    return new Uint8Array(await new Response(stream).arrayBuffer());
  }

  // Returns a function from a frame's number to the layer's SVG path.
  async function loadLayer({ data, frames, marker }) {
    const bytes = await unpack(data);
    const tracks = new Int16Array(bytes.length / 2);
    for (let i = 0; i < tracks.length; i++) {
      const change = bytes[i] | (bytes[tracks.length + i] << 8);
      tracks[i] = i % frames === 0 ? change : tracks[i - 1] + change;
    }
    return (frame) => {
      let path = "";
      let penDown = false;
      for (let i = frame; i < tracks.length; i += 2 * frames) {
        const x = tracks[i];
        if (x !== PEN_UP) path += `${penDown ? "L" : "M"}${x} ${tracks[i + frames]}${marker}`;
        penDown = x !== PEN_UP && !marker;
      }
      return path;
    };
  }

  async function loadReadout({ data }) {
    return new TextDecoder().decode(await unpack(data)).split("\0");
  }

  async function play(root) {
    const tables = JSON.parse(root.querySelector("script").textContent);
    const layers = await Promise.all(tables.layers.map(loadLayer));
    const texts = await Promise.all(tables.readouts.map(loadReadout));
    const [inputs, values, paths, readouts, buttons] = [
      "input", ".lc-value", ".lc-layer", ".lc-readouts dd", "button",
    ].map((selector) => [...root.querySelectorAll(selector)]);

    function show(frame) {
      paths.forEach((path, i) => {
        if (path.getAttribute("d") !== frame.paths[i]) path.setAttribute("d", frame.paths[i]);
      });
      readouts.forEach((readout, i) => (readout.textContent = frame.readouts[i]));
      inputs.forEach((input, i) => {
        values[i].textContent = frame.values[i];
        input.setAttribute("aria-valuetext", frame.values[i]);
      });
    }

    function followSliders() {
      const frameOf = ({ sliders }) =>
        sliders.reduce((frame, i) => frame * tables.stops[i].length + inputs[i].valueAsNumber, 0);
      show({
        paths: tables.layers.map((layer, i) => layers[i](frameOf(layer))),
        readouts: tables.readouts.map((readout, i) => texts[i][frameOf(readout)]),
        values: inputs.map((input, i) => tables.stops[i][input.valueAsNumber]),
      });
    }

    inputs.forEach((input) => input.addEventListener("input", followSliders));
    tables.buttons.forEach(({ positions, frame }, i) =>
      buttons[i].addEventListener("click", () => {
        inputs.forEach((input, j) => (input.value = positions[j]));
        show(frame);
      }),
    );
    followSliders();
    root.querySelector(".lc-readouts").setAttribute("aria-live", "polite");
    [...inputs, ...buttons].forEach((control) => (control.disabled = false));
    root.dataset.ready = "true";
  }

  document.addEventListener("DOMContentLoaded", () =>
    document.querySelectorAll(".lc-explorer").forEach(play),
  );
})();
