"use strict";
// Shows how each answer is read while it is typed. The page works without this.
const form = document.querySelector("form");
const boxes = [...form.querySelectorAll("input")];
let timer, latest = 0;

async function echo() {
  const request = ++latest;
  let echoes = {};
  try {
    const body = new URLSearchParams(new FormData(form));
    const response = await fetch(form.dataset.echo, { method: "POST", body });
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
  (boxes[index + 1] ?? form.querySelector("button"))?.focus();
});
