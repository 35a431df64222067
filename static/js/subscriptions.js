// Show only the fields that the chosen alert needs.

const form = document.getElementById("new-subscription");
const rulesByField = JSON.parse(document.getElementById("rules-by-field").textContent);

function showFields() {
  for (const [name, rules] of Object.entries(rulesByField)) {
    const input = form.elements[name];
    input.disabled = input.closest(".field").hidden = !rules.includes(form.elements.rule.value);
  }
  for (const help of form.querySelectorAll("[data-rule]")) {
    help.hidden = help.dataset.rule !== form.elements.rule.value;
  }
}

if (form) {
  form.elements.rule.addEventListener("change", showFields);
  showFields();
}
