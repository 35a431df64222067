// Checks that the server answers before a crew's form is posted, and says so if it does not. The
// browser's own error page would hide the hospital's phone number just when it is needed.

const PATIENCE = 8000;

const notSent = document.getElementById("not-sent");
let isChecking = false;

function isServerAnswering() {
  const options = {
    method: "HEAD",
    cache: "no-store",
    redirect: "manual",
    signal: AbortSignal.timeout(PATIENCE),
  };
  return fetch(location.href, options).then(
    ({ status }) => status < 500,
    () => false,
  );
}

document.querySelector("main").addEventListener("submit", async (event) => {
  event.preventDefault();
  if (isChecking) return;
  const form = event.target;
  isChecking = form.ariaBusy = true;
  notSent.hidden = await isServerAnswering();
  isChecking = form.ariaBusy = false;
  if (!notSent.hidden) return notSent.scrollIntoView({ block: "nearest" });
  // The list may have been redrawn meanwhile, and a form that is not in the page cannot be sent.
  if (!form.isConnected) document.body.appendChild(form).hidden = true;
  form.submit();
});
