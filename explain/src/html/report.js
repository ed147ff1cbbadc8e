"use strict";
// Each input carries what it shows, as data. Choosing it puts that on the page.
function showSubformula(input) {
  const view = JSON.parse(input.dataset.view);
  const figure = input.closest(".figure");
  const states = figure.querySelectorAll(".state");
  const rows = figure.querySelectorAll(".row");
  view.marks.forEach(([word, sign], at) => {
    states[at].dataset.value = word;
    states[at].querySelector(".mark").textContent = sign;
    rows[at].querySelector(".word").textContent = word;
    rows[at].querySelector(".mark").textContent = sign;
  });
  figure.querySelectorAll(".edge").forEach((edge, at) => {
    edge.classList.toggle("thick", view.thick.includes(at));
  });
  figure.querySelector(".path").textContent = view.path;
}

function showMarking(input) {
  const trace = input.closest(".trace");
  const tokens = input.dataset.tokens.split(",");
  trace.querySelectorAll(".tokens").forEach((text, at) => { text.textContent = tokens[at]; });
  trace.querySelectorAll(".transition").forEach((bar) => {
    bar.classList.toggle("fired", bar.dataset.name === input.dataset.fired);
  });
}

function showVariable(input) {
  input.closest(".trace").querySelector(`tr[data-row="${input.dataset.row}"]`).hidden = !input.checked;
}

document.addEventListener("change", ({ target }) => {
  if ("view" in target.dataset) showSubformula(target);
  if ("tokens" in target.dataset) showMarking(target);
  if ("row" in target.dataset) showVariable(target);
});
