"use strict";
// Shows how each answer is read while it is typed, which also keeps it as a draft. The page works without this.
const form = document.querySelector("form");
const boxes = [...form.querySelectorAll(".ask input")];
let timer, latest = 0;

async function echo() {
  timer = null;
  const request = ++latest;
  let echoes = {};
  try {
    const body = new URLSearchParams(new FormData(form));
    const response = await fetch(form.dataset.echo, { method: "POST", body, keepalive: true });
    if (response.ok) echoes = await response.json();
  } catch {
    // Offline: no reading is better than that of an earlier answer.
  }
  if (request !== latest) return;
  for (const box of boxes) {
    const { text = "", fault = false } = echoes[box.name] ?? {};
    const line = box.closest(".ask").querySelector(".echo");
    if (line.textContent !== text) line.textContent = text;
    line.classList.toggle("warn", fault);
    box.setAttribute("aria-invalid", fault);
  }
}

form.addEventListener("input", ({ target: box }) => {
  const ask = box.closest(".ask");
  // A verdict belongs to the answer that was marked, not to one typed over it.
  ask.classList.toggle("edited", box.value.trim() !== box.dataset.marked);
  clearTimeout(timer);
  timer = setTimeout(echo, 250);
});

// Where attempts are counted, Enter moves on, so that habit does not spend one on a half-filled form.
form.addEventListener("keydown", (event) => {
  const index = boxes.indexOf(event.target);
  if (event.key !== "Enter" || index < 0 || !("counted" in form.dataset)) return;
  event.preventDefault();
  const stops = [...form.querySelectorAll("input:not([type=hidden]), button")];
  stops[stops.indexOf(event.target) + 1]?.focus();
});

// What was typed in the last moment is a draft too.
addEventListener("pagehide", () => timer && echo());
form.addEventListener("submit", () => {
  clearTimeout(timer);
  timer = null;
});

for (const wait of form.querySelectorAll("[data-wait]")) {
  setTimeout(() => (wait.textContent = "You may try again."), 1000 * wait.dataset.wait);
}
