// In Jupyter the kernel computes each frame, and this puts it on the picture.
function render({ model, el }) {
  el.innerHTML = model.get("html");
  const paths = el.querySelectorAll(".lc-layer");
  const readouts = el.querySelectorAll(".lc-readouts dd");
  const show = () => {
    const frame = model.get("frame");
    paths.forEach((path, i) => path.setAttribute("d", frame.paths[i]));
    readouts.forEach((readout, i) => (readout.textContent = frame.readouts[i]));
  };
  model.on("change:frame", show);
  show();
}

export default { render };
