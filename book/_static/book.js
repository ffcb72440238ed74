// Code, tables and equations that scroll sideways must be reachable by keyboard.
window.addEventListener("load", async () => {
  await window.MathJax?.startup?.promise;
  const mark = () =>
    document.querySelectorAll("article :is(pre, div, table, mjx-container)").forEach((element) => {
      const scrolls = ["auto", "scroll"].includes(getComputedStyle(element).overflowX);
      if (scrolls && element.scrollWidth > element.clientWidth) element.tabIndex = 0;
    });
  mark();
  new ResizeObserver(mark).observe(document.body);
  document.body.dataset.ready = "true";
});
