"use strict";
const buttons = [...document.querySelectorAll(".filter button")];

function show(verdict) {
  for (const button of buttons) button.setAttribute("aria-pressed", button.value === verdict);
  for (const claim of document.querySelectorAll("[data-verdict]")) {
    claim.hidden = verdict !== "" && claim.dataset.verdict !== verdict;
  }
}

for (const button of buttons) {
  button.parentElement.hidden = false;
  button.addEventListener("click", () => show(button.value));
  if (button.value === new URLSearchParams(location.search).get("verdict")) show(button.value);
}
// A link to a claim must not lead to a hidden one.
for (const link of document.querySelectorAll("a[href^='#claim-']")) link.addEventListener("click", () => show(""));
addEventListener("beforeprint", () => {
  for (const folded of document.querySelectorAll("details:not(.rebuild)")) folded.open = true;
});
