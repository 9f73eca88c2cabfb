"use strict";
document.querySelector("[data-print]")?.addEventListener("click", () => print());

const campaign = document.getElementById("campaign");
if (campaign) {
  // Enter moves down a column, as in a spreadsheet. It must not save a half-typed grid.
  campaign.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !event.target.matches("input, select")) return;
    event.preventDefault();
    const cell = event.target.closest("td");
    const row = cell?.parentElement[event.shiftKey ? "previousElementSibling" : "nextElementSibling"];
    row?.cells[cell.cellIndex].querySelector("input, select").focus();
  });
  campaign.addEventListener("input", () => campaign.toggleAttribute("data-unsaved", true));
  campaign.addEventListener("submit", () => campaign.toggleAttribute("data-unsaved", false));
  addEventListener("beforeunload", (event) => campaign.hasAttribute("data-unsaved") && event.preventDefault());
}
