// Sounds the alarm when a hospital declines while the list is open, until the crew touches the page.

const current = document.getElementById("current");
const listDeclined = () =>
  [...current.querySelectorAll("[data-declined]")].map(({ dataset }) => dataset.declined);
const seen = new Set(listDeclined());

function markUnseen() {
  const hasUnseen = listDeclined().some((id) => !seen.has(id));
  current.toggleAttribute("data-sounds", hasUnseen);
}

current.addEventListener("refresh", markUnseen);

for (const type of ["click", "keydown"]) {
  addEventListener(type, () => {
    for (const id of listDeclined()) seen.add(id);
    markUnseen();
  });
}
