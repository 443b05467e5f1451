// Redraws the page whenever its pulse changes, keeping what the reader has opened or is typing.
const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));
const page = document.getElementById("page");
// A page that answers a posted form cannot be fetched again.
let keepsMain = "posted" in page.dataset;

async function read(address) {
  const answer = await fetch(address, { cache: "no-store" });
  if (!answer.ok) throw new Error(answer.statusText);
  return answer.text();
}

async function redraw() {
  const text = await read(page.dataset.posted ?? location.href);
  const fresh = new DOMParser().parseFromString(text, "text/html").getElementById("page");
  const isTyping = keepsMain || document.activeElement.matches("main input, main select");
  const states = new Map([...page.querySelectorAll("details[id]")].map((each) => [each.id, each.open]));
  const focused = document.activeElement.getAttribute("href");
  for (const each of fresh.querySelectorAll("details[id]")) each.open = states.get(each.id) ?? each.open;
  for (const part of isTyping ? ["header"] : ["header", "main"]) {
    page.querySelector(part).replaceWith(fresh.querySelector(part));
  }
  page.dataset.stamp = fresh.dataset.stamp;
  if (focused) [...page.querySelectorAll("a")].find((link) => link.getAttribute("href") === focused)?.focus({ preventScroll: true });
  showCurrentView();
}

function showCurrentView() {
  const current = page.querySelector("nav [aria-current]");
  if (current) current.parentElement.scrollLeft = current.offsetLeft - 100;
}

// A form about a file's columns shows the tasks that its answers would give.
let newestPreview = 0;
async function preview(form) {
  const own = ++newestPreview;
  const answer = await fetch(form.dataset.previews, { method: "POST", body: new FormData(form) });
  const html = await answer.text();
  if (answer.ok && own === newestPreview) document.getElementById("preview").innerHTML = html;
}

page.addEventListener("change", ({ target }) => target.form?.dataset.previews && preview(target.form));
page.addEventListener("input", () => (keepsMain = true));
page.addEventListener("click", ({ target }) => "prints" in target.dataset && print());
showCurrentView();
while (page.dataset.pulse) {
  await pause(1000);
  try {
    if (!document.hidden && (await read(page.dataset.pulse)) !== page.dataset.stamp) await redraw();
    document.getElementById("offline").hidden = true;
  } catch {
    document.getElementById("offline").hidden = false;
  }
}
