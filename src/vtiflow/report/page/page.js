// What every page does: enlarge a figure, say where a table goes on, and unfold tables for printing.
"use strict";

const enlarged = document.getElementById("enlarged");
for (const button of document.querySelectorAll("figure button")) {
  button.addEventListener("click", () => {
    enlarged.replaceChildren(button.firstElementChild.cloneNode());
    enlarged.showModal();
  });
}
enlarged.addEventListener("click", () => enlarged.close());

const tables = new ResizeObserver((entries) => {
  for (const { target } of entries) target.previousElementSibling.hidden = target.scrollWidth <= target.clientWidth;
});
for (const table of document.querySelectorAll(".scroll")) tables.observe(table);

let folded = [];
addEventListener("beforeprint", () => {
  folded = [...document.querySelectorAll("details:not([open])")];
  for (const each of folded) each.open = true;
});
addEventListener("afterprint", () => folded.forEach((each) => (each.open = false)));
