// Every request of the page passes here. A panel's waits its turn with app/panels/waiting.py, and a lost one says so plainly.
{
  const RECONNECT_MS = 1000;
  const { fetch: plainFetch } = window;
  const screen = crypto.getRandomValues(new Uint32Array(3)).join("-");
  const places = new Map(); // For each set of outputs, its name in tickets and the number of its latest request.
  let missed = false;

  const pause = (seconds) => new Promise((done) => setTimeout(done, 1000 * seconds));

  // A browser's own words for a failed request are "Failed to fetch", in English.
  const send = (address, options) =>
    plainFetch(address, options).catch((error) => {
      throw error instanceof TypeError ? new TypeError(tr("The server cannot be reached."), { cause: error }) : error;
    });

  const describe = ({ ahead, seconds }) => {
    if (ahead === null) return seconds < 2 ? tr("Calculating…") : tr("Calculating, {seconds} s so far…", { seconds: Math.round(seconds) });
    return ahead > 1 ? tr("Waiting its turn, behind {count} other calculations…", { count: ahead }) : tr("Waiting its turn, which is next…");
  };

  // Asks until the answer comes. Dash sees one slow request, or "no change" if the answer is no longer wanted.
  const askInTurn = async (address, options) => {
    const outputs = [JSON.parse(options.body).outputs].flat();
    const key = JSON.stringify(outputs);
    if (!places.has(key)) places.set(key, { name: `${screen}-${places.size}`, latest: 0 });
    const place = places.get(key);
    const number = ++place.latest;
    const panelId = outputs.find((output) => output?.property === "data-for")?.id;
    const say = (text) => panelId && place.latest === number && opilio.panels.sayWaiting(panelId, text);
    try {
      do {
        const headers = { ...options.headers, "X-Opilio-Ticket": `${place.name}.${number}`, ...opilio.room.headers() };
        const response = await send(address, { ...options, headers });
        const retryAfter = response.status === 503 && Number(response.headers.get("Retry-After"));
        if (response.status !== 202 && !retryAfter) return response;
        const progress = retryAfter ? null : await response.json();
        say(progress ? describe(progress) : tr("The server is busy. Trying again…"));
        if (retryAfter || progress.pause_s) await pause(retryAfter || progress.pause_s);
      } while (place.latest === number && (!panelId || document.getElementById(panelId)));
      return new Response(null, { status: 204 });
    } finally {
      say(null);
    }
  };

  window.fetch = async (address, options) => {
    if (!String(address).includes("_dash-update-component")) return send(address, options);
    try {
      const response = await askInTurn(address, options);
      // A lapsed password, or a proxy whose server is down.
      missed ||= [401, 502, 503, 504].includes(response.status);
      return response;
    } catch (error) {
      missed = true;
      throw error;
    }
  };

  // Dash never repeats a request that was lost, so once the server is back the page reloads.
  setInterval(async () => {
    if (!missed) return;
    const health = await plainFetch(opilio.addresses.of("/healthz")).catch(() => null);
    if (health?.ok) return location.reload();
    const message = tr("The server cannot be reached, so dimmed results are out of date. The page will catch up by itself.");
    document.getElementById("connection").replaceChildren(opilio.format.element("p", "", message));
  }, RECONNECT_MS);
}
