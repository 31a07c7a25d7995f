// Milliseconds from each of 40 steps of the total's slider to the frame that shows it.
async () => {
  const frame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  const [answer, times] = [document.getElementById("answer"), []];
  for (let step = 0; step < 40; step++) {
    const changed = new Promise((done) => new MutationObserver(done).observe(answer, { childList: true }));
    const start = performance.now();
    document.querySelector("[role=slider]").dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight", bubbles: true }));
    await changed;
    await frame();
    times.push(performance.now() - start);
    await frame();
  }
  return times;
}
