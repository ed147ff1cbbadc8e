"use strict";
// Each radio button carries what its subformula looks like; choosing it puts that on the drawing.
document.addEventListener("change", (event) => {
  const view = JSON.parse(event.target.dataset.view);
  const figure = event.target.closest(".figure");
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
});
