// Redraws the page whenever its pulse changes, keeping what the reader has opened.
const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));

async function read(address) {
  const answer = await fetch(address, { cache: "no-store" });
  if (!answer.ok) throw new Error(answer.statusText);
  return answer.text();
}

async function redraw(page) {
  const fresh = new DOMParser().parseFromString(await read(location.href), "text/html").getElementById("page");
  const keepsForms = "forms" in page.dataset;
  const opened = new Set([...page.querySelectorAll("details[id][open]")].map((each) => each.id));
  const focused = document.activeElement.getAttribute("href");
  for (const each of fresh.querySelectorAll("details[id]")) each.open ||= opened.has(each.id);
  for (const part of keepsForms ? ["header"] : ["header", "main"]) {
    page.querySelector(part).replaceWith(fresh.querySelector(part));
  }
  page.dataset.stamp = fresh.dataset.stamp;
  [...page.querySelectorAll("a")].find((link) => link.getAttribute("href") === focused)?.focus({ preventScroll: true });
}

const page = document.getElementById("page");
while (page.dataset.pulse) {
  await pause(1000);
  try {
    if (!document.hidden && (await read(page.dataset.pulse)) !== page.dataset.stamp) await redraw(page);
    document.getElementById("offline").hidden = true;
  } catch {
    document.getElementById("offline").hidden = false;
  }
}
