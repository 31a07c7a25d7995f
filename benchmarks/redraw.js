// Moves the total's slider one step in each of so many frames.
async (steps) => {
  const slider = document.querySelector(".quota-row .slider input");
  slider.dispatchEvent(new PointerEvent("pointerdown", { bubbles: true, buttons: 1 }));
  for (let step = 0; step < steps; step++) {
    slider.stepUp();
    slider.dispatchEvent(new Event("input", { bubbles: true }));
    await new Promise(requestAnimationFrame);
  }
};
