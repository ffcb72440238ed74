// Show how far the reader has got on this page, and let them take their work away or clear it.
live.clearButton = () =>
  live.button("Clear all my work", () => {
    const question = "Delete your answers and edits, for every chapter, from this browser?";
    if (!confirm(`${question} A download holds only the chapter that it came from.`)) return;
    live.store.clear();
    location.reload(); // so that no output or file is left on the screen either
  });

live.whereKept = () =>
  live.store.isBlocked()
    ? "This browser's storage is blocked, so your work will not be saved. Download it before you leave."
    : "Your answers and edits are saved in this browser, and nowhere else.";

(() => {
  "use strict";
  const { element, button, store, plan, notebook } = live;
  if (!plan) return;
  const hasExercises = plan.exercises.length > 0;

  function tally(href) {
    const link = element("a", { class: "live", href });
    store.watch(() => (link.textContent = `${store.tally(plan.exercises)} exercises done`));
    return link;
  }

  function fileField() {
    const note = element("span", { "aria-live": "polite" });
    const change = async ({ target }) => {
      for (const file of target.files) live.cells.files.set(file.name, new Uint8Array(await file.arrayBuffer()));
      note.textContent = `Until you leave this page, code can open ${[...live.cells.files.keys()].join(", ")}.`;
    };
    const input = element("input", { type: "file", multiple: true, change });
    const label = element("label", {}, "Give the code on this page a file. It stays on your computer. ", input);
    return element("p", {}, label, note);
  }

  function strays() {
    const edits = notebook.strayEdits().map(({ key, code }) => {
      const discard = () => {
        if (!confirm("Delete this edit?")) return;
        store.update(key, { code: undefined, original: undefined });
        item.remove();
      };
      const item = element("div", {}, element("pre", { tabindex: 0 }, code), button("Delete this edit", discard));
      return item;
    });
    const summary = element("summary", {}, "The book has changed some code that you had edited. Your versions are kept here.");
    return edits.length ? [element("details", { class: "live live-work", open: true }, summary, ...edits)] : [];
  }

  const save = (kind) => () => notebook.download(kind).catch((error) => live.warn(error.message));
  const saveEdits = button("Download this page with my edits", save("page"));
  store.watch(() => (saveEdits.hidden = !notebook.editsIn("page").length && !notebook.strayEdits().length));
  const panel = element(
    "div", { class: "live live-work", role: "group", "aria-label": "Your work" },
    element("p", {}, hasExercises && tally(live.address("book/progress.html")), hasExercises && ". ", live.whereKept()),
    element("div", { class: "live-tools" }, hasExercises && button("Download my work as a notebook", save("exercises")), saveEdits, live.clearButton()),
    fileField(),
  );

  const downloads = document.querySelector("article .downloads");
  downloads?.after(...strays());
  const introduction = document.querySelector(".live-introduction");
  if (introduction) {
    downloads.append(tally(`#${introduction.closest("section").id}`));
    introduction.classList.add("live-replaced");
    const words = "Answer here, and press Check to learn whether you are right and, if not, what may have gone wrong.";
    introduction.after(element("p", { class: "live" }, words));
    introduction.closest("section").append(panel);
  } else if (document.querySelector(".live-cell")) {
    document.querySelector("article > section").append(panel);
  }
})();
