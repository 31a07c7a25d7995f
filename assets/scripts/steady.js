// A map of tows or a list of ticks keeps its place and size under the pointer, whatever a click on it adds above it.
{
  let held = null;

  const release = () => {
    held?.();
    held = null;
  };

  const hold = (map) => {
    const stage = document.getElementById("stage");
    const ends = new AbortController();
    let [top, lifted] = [map.getBoundingClientRect().top, 0];
    Object.assign(map.style, { flex: "none", boxSizing: "border-box", height: `${map.getBoundingClientRect().height}px` });

    const above = new ResizeObserver(() => {
      if (!map.isConnected) return release();
      lifted += map.getBoundingClientRect().top - top;
      stage.style.marginTop = `${-lifted}px`;
    });
    for (const part of document.querySelectorAll("#departures, #room, .answer")) above.observe(part);

    const followScroll = () => {
      top = map.getBoundingClientRect().top;
    };
    addEventListener("scroll", followScroll, { signal: ends.signal });
    addEventListener("resize", release, { signal: ends.signal });
    map.addEventListener("pointerleave", ({ pointerType }) => pointerType === "mouse" && release(), { signal: ends.signal });

    held = () => {
      ends.abort();
      above.disconnect();
      stage.style.marginTop = "";
      Object.assign(map.style, { flex: "", boxSizing: "", height: "" });
    };
  };

  // A finger does not hover, so its hold lasts until it has tapped something else.
  addEventListener(
    "click",
    ({ target }) => {
      const map = target.closest?.('[data-picks-tows="true"], #cloud, #doubts-models, #outliers-ranking');
      if (!map) release();
      else if (!held) hold(map);
    },
    true,
  );
}
