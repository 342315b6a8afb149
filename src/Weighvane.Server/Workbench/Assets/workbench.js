// The server renders every page. This adds what HTML cannot do: uploads with progress, following a job, and map clicks.

const find = (selector, within = document) => within.querySelector(selector);
const parse = (html) => new DOMParser().parseFromString(html, "text/html");

/** Replaces an element by its namesake on the page at an address. */
async function refresh(element, address) {
  const page = parse(await (await fetch(address)).text());
  const fresh = page.getElementById(element.id);
  if (fresh) {
    element.replaceWith(fresh);
  }
}

/** Posts a card's files with the fields of its form, and shows the form that comes back. */
function upload(card, files, fields) {
  const status = find("[role=status]", card);
  const progress = find("progress", card);
  const form = find("form", card);
  const takesFocus = card.contains(document.activeElement);
  const query = new URLSearchParams([...fields].filter(([, value]) => value !== ""));
  query.set("file", files[0].name);
  const body = new FormData();
  files.forEach((file) => body.append("files", file));

  const request = new XMLHttpRequest();
  request.upload.onprogress = ({ loaded, total }) => {
    progress.value = loaded / total;
    status.textContent = `Sending: ${Math.round((100 * loaded) / total)}%`;
  };
  request.upload.onload = () => {
    progress.removeAttribute("value");
    status.textContent = "Reading…";
  };
  request.onloadend = () => {
    progress.hidden = true;
    form.inert = false;
    const answer = parse(request.responseText);
    const next = find("form.upload", answer);
    status.textContent = next ? "" : explain(request, answer);
    if (!next) {
      return;
    }
    form.replaceWith(next);
    if (takesFocus) {
      find("[data-outcome]", next).focus();
    }
    if (request.status === 200 && query.get("dryRun") === "false") {
      refresh(find("#stored"), location.href);
    }
  };
  form.inert = true;
  progress.hidden = false;
  request.open("POST", `/app/uploads?${query}`);
  request.setRequestHeader("RequestVerificationToken", find("#drop [name=antiforgery]").value);
  request.send(body);
}

function explain(request, page) {
  if (request.getResponseHeader("Content-Type")?.includes("problem+json")) {
    return JSON.parse(request.responseText).detail;
  }
  if (request.responseURL.includes("/app/sign-in")) {
    return "You are no longer signed in. Load this page again.";
  }
  const fallback = "The upload was broken off. Check the connection and the file, and drop it again.";
  return find("[role=alert]", page)?.textContent ?? fallback;
}

function addCard(files) {
  const card = find("#upload").content.firstElementChild.cloneNode(true);
  find("h2", card).textContent = files[0].name + (files.length > 1 ? ` and ${files.length - 1} more` : "");
  card.addEventListener("submit", (event) => {
    event.preventDefault();
    upload(card, files, new FormData(event.target, event.submitter));
  });

  // What is stored must be what was shown, so a changed field calls for another reading.
  card.addEventListener("input", () => find("[data-store]", card)?.setAttribute("disabled", ""));
  card.addEventListener("click", (event) => event.target.matches("[data-discard]") && card.remove());
  find("#uploads").append(card);
  upload(card, files, [["dryRun", "true"]]);
}

function acceptFiles(zone) {
  const add = (list) => {
    const files = [...list];
    const groups = find("#together").checked ? [files] : files.map((file) => [file]);
    groups.filter((group) => group.length > 0).forEach(addCard);
  };
  find("#files").addEventListener("change", ({ target }) => {
    add(target.files);
    target.value = "";
  });
  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    zone.classList.add("over");
  });
  document.addEventListener("dragleave", () => zone.classList.remove("over"));
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    zone.classList.remove("over");
    add(event.dataTransfer.files);
  });
}

/** Shows a job's progress, and loads the page again when it has ended. */
async function follow(box) {
  for (;;) {
    const answer = await fetch(`${box.dataset.follow}?wait=1`).catch(() => null);
    if (!answer || answer.status === 429 || answer.status >= 500) {
      await new Promise((resume) => setTimeout(resume, 2000));
      continue;
    }
    const job = await answer.json();
    if (!answer.ok || job.finishedAt) {
      return location.reload();
    }
    const left = job.secondsLeft ? `, with about ${Math.ceil(job.secondsLeft)} s left` : "";
    find("[role=status]", box).textContent = `The job is ${job.status}: ${Math.round(100 * job.progress)}% done${left}.`;
    find("progress", box).value = job.progress;
  }
}

function explore(form) {
  // With the keyboard, a menu changes at every arrow key, so there the button sends the form.
  let byPointer = false;
  form.addEventListener("pointerdown", () => (byPointer = true));
  form.addEventListener("keydown", () => (byPointer = false));
  form.addEventListener("change", ({ target }) => byPointer && target.matches("select") && form.requestSubmit());

  // A click is held in a hidden field, which the Back button would bring back over the station that is then chosen.
  form.elements.station?.addEventListener("change", () => (form.elements.near.value = ""));

  const map = find(".map", form);
  map?.addEventListener("click", (event) => {
    const [left, top, width, height, west, north, across, down] = map.dataset.frame.split(" ").map(Number);
    const box = map.getBoundingClientRect();
    const scale = find("img", map).getAttribute("width") / box.width;
    const x = ((event.clientX - box.left) * scale - left) / width;
    const y = ((event.clientY - box.top) * scale - top) / height;
    const latitude = north - y * down;
    const longitude = ((west + x * across + 540) % 360) - 180;
    if (x >= 0 && x <= 1 && y >= 0 && y <= 1 && Math.abs(latitude) <= 90) {
      form.elements.near.value = `${latitude.toFixed(4)},${longitude.toFixed(4)}`;
      form.action = "#place";
      form.requestSubmit();
    }
  });
}

/** Enter in a field presses the button that goes with it, and not the form's first. */
function pressOwnButton(event) {
  const part = event.target.closest("[data-method], #place");
  if (event.key === "Enter" && event.target.matches("input") && part) {
    event.preventDefault();
    find("button", part).click();
  }
}

document.addEventListener("keydown", pressOwnButton);
document.querySelectorAll("#drop").forEach(acceptFiles);
document.querySelectorAll("[data-follow]").forEach(follow);
document.querySelectorAll("#view").forEach(explore);
for (const part of document.querySelectorAll("[data-include]")) {
  await refresh(part, part.dataset.include);
}
