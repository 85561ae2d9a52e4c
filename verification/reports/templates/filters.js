"use strict";

const form = document.getElementById("filters");
const rows = new Map([...document.querySelectorAll("[data-claim]")].map((row) => [row.dataset.claim, row]));
const fold = (text) => text.normalize("NFKC").toLowerCase();
const claims = [...document.querySelectorAll("article")].map((card) => {
  const parts = [...card.querySelectorAll("h3, .words > p, li, figcaption")];
  return { card, row: rows.get(card.id), text: fold(parts.map((part) => part.textContent).join(" ")) };
});

function applyFilters() {
  const { source, verdict, text } = Object.fromEntries(new FormData(form));
  const words = fold(text).split(/\s+/);
  let shown = 0;
  for (const claim of claims) {
    const data = claim.card.dataset;
    const matches =
      (!source || data.source === source) &&
      (!verdict || data.verdict === verdict || (verdict === "unexpected" && "unexpected" in data)) &&
      words.every((word) => claim.text.includes(word));
    claim.card.hidden = claim.row.hidden = !matches;
    shown += matches;
  }
  form.querySelector("output").textContent = `${shown} of ${claims.length}`;
  document.getElementById("nothing").hidden = shown > 0;
  document.getElementById("claims").hidden = shown === 0;
}

form.addEventListener("input", applyFilters);
form.addEventListener("submit", (event) => event.preventDefault());
applyFilters();
