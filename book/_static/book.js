// Make what is too wide for the column usable: shrink equations a little, and let the
// keyboard reach whatever still has to scroll.
window.addEventListener("load", async () => {
  const SMALLEST_SCALE = 0.66;
  await window.MathJax?.startup?.promise;

  function shrinkEquations() {
    const equations = [...document.querySelectorAll("article div.math mjx-math")];
    equations.forEach((equation) => (equation.style.fontSize = ""));
    const scales = equations.map((each) => each.parentElement.clientWidth / (each.offsetWidth + 4));
    equations.forEach((equation, i) => {
      if (scales[i] > 0 && scales[i] < 1) {
        equation.style.fontSize = `${100 * Math.max(scales[i], SMALLEST_SCALE)}%`;
      }
    });
  }

  function markScrollers() {
    document.querySelectorAll("article :is(pre, div, table, mjx-container)").forEach((element) => {
      const scrolls = ["auto", "scroll"].includes(getComputedStyle(element).overflowX);
      if (scrolls && element.scrollWidth > element.clientWidth) element.tabIndex = 0;
    });
  }

  let lastWidth;
  function adjust() {
    if (document.body.clientWidth !== lastWidth) shrinkEquations();
    lastWidth = document.body.clientWidth;
    markScrollers();
  }
  adjust();
  new ResizeObserver(() => requestAnimationFrame(adjust)).observe(document.body);
  document.body.dataset.ready = "true";
});
