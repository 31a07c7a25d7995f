// Meeting rooms. The presenter's browser sends each view to app/routes/rooms.py, and followers ask for it a few times a second.
// The tab's seat (room-seat.js) says which room it is in. A link that has lost its `room` gets it back, whatever rewrote it.
{
  const [ASK_MS, PATIENCE_MS, SILENCE_S] = [250, 2500, 12];
  const OWN = ["language", "dark", "room"]; // Each screen keeps its own.
  const { seat } = opilio;

  // `view` and `revision` are the room's, as last heard. `draft` is a presenter's view that is not in the address yet.
  const UNHEARD = { state: "joining", view: null, revision: null, silent: false, draft: null };
  const room = { ...UNHEARD };
  let wake = () => {};
  let [started, opening] = [false, false];

  const shared = (search = location.search) => {
    const path = opilio.addresses.page().replace(/(.)\/$/, "$1");
    return `${/^\/[a-z]*$/.test(path) ? path : "/nowhere"}?${opilio.scenario.changed(search, Object.fromEntries(OWN.map((name) => [name, null])))}`;
  };
  const mine = () => room.draft ?? shared();
  const over = () => ["closed", "unknown"].includes(room.state);
  const follows = () => seat.name() && !seat.presents() && !seat.exploring();

  const ask = (method, path, view, headers) =>
    fetch(opilio.addresses.of(`/rooms${path}?language=${document.documentElement.lang}`), {
      method,
      headers: { "Content-Type": "application/json", ...(seat.presents() && { Authorization: `Bearer ${seat.key()}` }), ...headers },
      body: view && JSON.stringify({ view }),
      signal: AbortSignal.timeout(method === "POST" ? 4 * PATIENCE_MS : PATIENCE_MS),
    });
  const pathOf = (name) => `/${encodeURIComponent(name)}`;

  const set = (changes) => {
    Object.assign(room, changes);
    opilio.roomBar.show({ name: seat.name(), presents: seat.presents(), hasKey: Boolean(seat.key()), following: !seat.exploring(), state: room.state, silent: room.silent });
  };

  const catchUp = (how = "replaceState") => {
    if (!follows() || over() || !room.view) return;
    const [path, query] = room.view.split(/\?(.*)/);
    const own = new URLSearchParams(location.search);
    if (`${path}?${opilio.scenario.changed(query, Object.fromEntries(OWN.map((name) => [name, null])))}` === shared()) return;
    opilio.scenario.go(`${path}?${opilio.scenario.changed(query, Object.fromEntries(OWN.map((name) => [name, own.get(name)])))}`, how);
  };

  const putInLink = (name, how) => {
    const query = opilio.scenario.changed(location.search, { room: name });
    opilio.scenario.go(`${opilio.addresses.page()}${query && "?"}${query}${location.hash}`, how);
  };

  // One request at a time. A presenter sends its view even when it has not changed, so that followers know it is there.
  const exchange = async () => {
    const name = seat.name();
    const sends = seat.presents() && room.revision;
    const response = await (sends ? ask("PUT", pathOf(name), mine(), { "X-Opilio-Revision": room.revision }) : ask("GET", pathOf(name)));
    const view = response.ok ? (await response.json()).view : null;
    if (name !== seat.name()) return;
    if (response.headers.has("X-Opilio-State")) {
      seat.lapse();
      return set({ state: response.headers.get("X-Opilio-State") });
    }
    if (sends && response.status === 403) seat.forgetKey();
    if (!response.ok) return set({ state: sends && [400, 413].includes(response.status) ? "refused" : "lost" });
    Object.assign(room, { view, revision: response.headers.get("X-Opilio-Revision"), state: "live" });
    catchUp();
    set({ silent: Number(response.headers.get("X-Opilio-Silent-Seconds")) > SILENCE_S });
  };

  const keepInTouch = async () => {
    for (;;) {
      if (seat.name() && !over()) await exchange().catch(() => set({ state: "lost" }));
      const behind = seat.presents() && room.state === "live" && (mine() !== room.view || room.silent);
      const rests = !seat.name() || (seat.presents() && room.state !== "lost");
      await new Promise((resolve) => setTimeout((wake = resolve), behind ? 50 : rests ? 8 * ASK_MS : ASK_MS));
    }
  };

  const actions = {
    async open() {
      if (opening) return;
      if (seat.name() && !over()) return opilio.roomBar.invite(seat.name());
      opening = true;
      try {
        const response = await opilio.asOperator(() => ask("POST", "", shared()));
        if (!response.ok) return opilio.roomBar.fail(opilio.refusal(response.status, response.headers.get("Content-Type"), await response.text()));
        const { name, key } = await response.json();
        seat.open(name, key);
        set(UNHEARD);
        putInLink(name);
        opilio.roomBar.invite(name);
      } catch {
        opilio.roomBar.fail(tr("The server cannot be reached."));
      } finally {
        opening = false;
      }
    },
    async close() {
      const response = await ask("DELETE", pathOf(seat.name())).catch(() => null);
      if (!response?.ok && response?.status !== 404) return opilio.roomBar.fail(tr("The server cannot be reached, so the room is still open."));
      seat.forgetKey();
      actions.leave();
    },
    takeOver: () => (seat.present(), set(), wake()),
    leave: () => (seat.leave(), set(UNHEARD), putInLink(null, "replaceState")),
    explore: () => (seat.explore(true), set()),
    // What the follower was exploring stays one step back in their history.
    follow: () => (seat.explore(false), set(), catchUp("pushState")),
  };

  // These change the link without `userChanged`, or start an edit that the presenter's next move would wipe.
  const WAYS_OFF = 'a[href^="/"], a[href^="?"], [data-go], [data-edit], [data-play-maps], [data-present="leave"]';
  const breakAway = () => follows() && actions.explore();

  addEventListener("click", ({ target, ctrlKey, metaKey, shiftKey }) => {
    const action = target.closest?.("[data-room]")?.dataset.room;
    const opensElsewhere = (ctrlKey || metaKey || shiftKey) && target.closest?.("a");
    if (action) actions[action]();
    else if (target.closest?.(WAYS_OFF) && !opensElsewhere) breakAway();
  });

  addEventListener("input", ({ target }) => target.closest?.("main :is([data-box], form)") && breakAway());

  addEventListener("popstate", ({ isTrusted }) => {
    room.draft = null;
    if (isTrusted && room.view && shared() !== room.view) breakAway();
  });

  // Another tab has taken over, or closed the room.
  addEventListener("storage", () => started && (set(), wake()));

  (window.opilio ??= {}).room = {
    // The address has changed, by whatever hand.
    follow() {
      const linked = new URLSearchParams(location.search).get("room");
      const name = linked?.trim().toLowerCase() || null;
      const byLink = !started && seat.cameByLink;
      if (name && name !== seat.name() && (byLink || !seat.presents())) {
        seat.enter(name);
        set(UNHEARD);
      } else if (!name && over()) {
        seat.leave();
        set(UNHEARD);
      } else if (byLink && !seat.presents()) {
        // The invitation is a way back to the presenter, and a link without the room is a way off on one's own.
        if (!name || shared() === "/present?") seat.explore(!name);
      }
      room.draft = null;
      if ((linked || null) !== seat.name()) putInLink(seat.name(), "replaceState");
      else catchUp();
      set();
      if (!started) keepInTouch();
      else if (seat.presents() || !room.view) wake();
      started = true;
    },

    // This user has made these changes, which may not be in the address yet. A follower who does so breaks away.
    userChanged(changes) {
      if (!seat.name() || Object.keys(changes).every((name) => OWN.includes(name))) return;
      if (!seat.presents()) return actions.explore();
      room.draft = shared(opilio.scenario.changed(location.search, changes));
      setTimeout(() => wake()); // By then the address has the change with all its consequences, unless a slider is still held.
    },

    // What a panel's request tells the server, which serves the presenter's view first.
    headers: () => (seat.name() && !over() ? { "X-Opilio-Room": seat.exploring() ? "alone" : "together" } : {}),
  };
}
