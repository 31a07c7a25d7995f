// A page never passes old figures off as current. When its survey's files or the added years change, it is marked as old
// and reloads. It waits while someone is typing or a change is being sent. app/routes/freshness.py gives the versions.
{
  const ASK_MS = 2000;
  const ASK_AGAIN_MS = 600;
  const LONGEST_PAUSE_MS = 30_000;
  const BETWEEN_RELOADS_MS = 3000;
  const NOTICE_MS = 10_000;
  const RELOADED = "opilio-reloaded-for-new-figures";

  const root = document.documentElement;
  // The versions that the figures on the screen rest on.
  let shown = JSON.parse(document.querySelector('meta[name="opilio-versions"]').content);
  let lastSeen = null;
  let leaving = false;
  let pressing = false;
  let typedIn = null;

  // A stock is told by the latest answer, since the server knows it only once it has read the survey.
  const versionIn = (versions, { other_stocks: otherStocks }) => {
    const name = new URLSearchParams(location.search).get("survey") || versions.default;
    return [name, versions.surveys[name], otherStocks.includes(name) ? "" : versions.crab].join(" ");
  };

  const ask = async (query = "") => {
    const response = await fetch(opilio.addresses.of(`/versions${query}`), { signal: AbortSignal.timeout(LONGEST_PAUSE_MS) });
    if (!response.ok) throw new Error(String(response.status));
    return response.json();
  };

  const notice = (className, ...parts) => {
    document.getElementById("freshness")?.remove();
    const bar = Object.assign(opilio.format.element("p", className, ...parts), { id: "freshness", role: "status" });
    document.body.append(bar);
    return bar;
  };

  const reload = () => {
    leaving = true;
    sessionStorage.setItem(RELOADED, "true");
    location.reload();
  };

  const markAsOld = () => {
    if (root.dataset.old === root.lang) return;
    root.dataset.old = root.lang;
    const unsaved = document.querySelector("[data-unsaved]");
    const label = unsaved ? tr("Drop what I typed, and refresh") : tr("Refresh");
    const refresh = Object.assign(opilio.format.element("button", "link", label), { onclick: reload });
    const yours = unsaved ? [tr("You can still save what you typed."), " "] : [];
    notice("old", tr("The stored figures have changed, so this page is out of date."), " ", ...yours, refresh);
  };

  const isInUse = () =>
    pressing || typedIn === document.activeElement || document.querySelector("[data-unsaved], .outcome .replies, dialog[open]");

  // Whether the screen is old. Once it is, it may hold figures of both versions, so only a reload makes it new.
  const compare = (latest) => {
    if (root.dataset.old || versionIn(latest, latest) !== versionIn(shown, latest)) markAsOld();
    else shown = latest;
    return Boolean(root.dataset.old);
  };

  const isSending = () => leaving || document.querySelector("[data-sending]");

  // Gives the pause before the next look. Files that are still being copied are left to come to rest.
  const look = async () => {
    if (document.hidden || !navigator.onLine || pressing || isSending()) return ASK_AGAIN_MS;
    const latest = await ask();
    if (isSending() || !compare(latest)) return ASK_MS;
    const atRest = lastSeen === versionIn(latest, latest);
    lastSeen = versionIn(latest, latest);
    if (atRest && !isInUse() && performance.now() > BETWEEN_RELOADS_MS) reload();
    return atRest && isInUse() ? ASK_MS : ASK_AGAIN_MS;
  };

  const keepLooking = async () => {
    let pause = ASK_MS;
    for (;;) {
      await new Promise((resolve) => setTimeout(resolve, pause));
      pause = await look().catch(() => Math.min(2 * Math.max(pause, ASK_MS), LONGEST_PAUSE_MS));
    }
  };

  for (const kind of ["pointerdown", "pointerup", "pointercancel", "contextmenu", "pointermove"]) {
    const follow = (event) => {
      pressing = kind !== "contextmenu" && event.buttons > 0 && !event.target.matches?.("select");
    };
    addEventListener(kind, follow, { capture: true, passive: true });
  }
  addEventListener("input", ({ target }) => {
    typedIn = target.type === "text" ? target : null;
  });
  addEventListener("change", () => {
    typedIn = null;
  });

  addEventListener("load", () => {
    keepLooking();
    if (!sessionStorage.getItem(RELOADED)) return;
    sessionStorage.removeItem(RELOADED);
    opilio.language.follow(location.search);
    const bar = notice("", tr("The stored figures changed, so this page was refreshed."));
    setTimeout(() => bar.remove(), NOTICE_MS);
  });

  window.opilio ??= {};
  opilio.freshness = {
    // This page is about to give way to a new one.
    leave() {
      leaving = true;
    },

    // For a file that the server has just made: throws unless the stored figures are still those of the screen.
    async requireCurrent() {
      if (!compare(await ask("?now").catch(() => shown))) return;
      throw new Error(tr("The stored figures have changed, so the file would not match this page. Ask again once the page is refreshed."));
    },
  };
  addEventListener("pageshow", () => {
    leaving = false;
  });
}
