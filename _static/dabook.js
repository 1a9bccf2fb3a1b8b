// Say so above a formula, table or listing that is wider than the page.
addEventListener("load", () => {
  const blocks = "div.math, .pst-scrollable-table-container, .output, pre";
  const mark = (block) => {
    const formulas = block.querySelectorAll("mjx-container[display]");
    const parts = [block, ...formulas];
    const wide = parts.some((e) => e.scrollWidth > e.clientWidth + 2);
    const note = block.previousElementSibling;
    if (note?.className === "scroll-note") {
      note.hidden = !wide;
    } else if (wide) {
      block.insertAdjacentHTML(
        "beforebegin", '<div class="scroll-note">scroll sideways →</div>');
    }
  };
  const sizes = new ResizeObserver((all) => all.forEach((e) => mark(e.target)));
  const watch = () => document.querySelectorAll(`article :is(${blocks})`)
    .forEach((block) => sizes.observe(block));
  (window.MathJax?.startup?.promise ?? Promise.resolve()).then(watch);
});
