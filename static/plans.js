// The planner shows only the fields that its goal has a use for, each load in the chosen unit.

const form = document.querySelector("#planner");
const { kind, load_quantity: quantity } = form.elements;
const UNIT = /\([^()]*\)$/;

function showWhatApplies() {
  for (const part of form.querySelectorAll("[data-for]")) {
    (part.closest(".field") ?? part).hidden = !part.dataset.for.split(" ").includes(kind.value);
  }
  for (const input of form.querySelectorAll("[data-needed-for]")) {
    input.closest(".field").classList.toggle("required", input.dataset.neededFor.split(" ").includes(kind.value));
  }
  if (!quantity) return;
  const [unit] = quantity.selectedOptions[0].text.match(UNIT);
  for (const { labels: [label] } of form.querySelectorAll("[data-is-load]")) {
    label.textContent = label.textContent.replace(UNIT, unit);
  }
}

form.addEventListener("change", showWhatApplies);
window.addEventListener("pageshow", showWhatApplies);
showWhatApplies();

// An answer fades once its question is changed, so that it is not read as the new one's.
form.addEventListener("input", ({ target }) => {
  if (!target.closest("#saving, .earlier")) form.classList.add("changed");
});

const invalid = form.querySelector('[aria-invalid="true"]');
const answer = form.querySelector("#expected");
if (invalid) invalid.focus();
else if (answer?.getBoundingClientRect().top > innerHeight / 2) answer.scrollIntoView();
