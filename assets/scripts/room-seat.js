// A tab's seat in a room: which room, and whether it presents, follows or explores. It outlasts links, Back and reloads.
//
// The browser keeps a room's key, and the token of the one tab that may use it. A tab presents while it holds that token.
{
  const SEAT = "opilio-seat";
  const keyItem = (name) => `opilio-room-${name}`;
  const tokenItem = (name) => `opilio-presenter-${name}`;
  const arrival = performance.getEntriesByType("navigation")[0]?.type;

  let seat = {};

  const sit = (next) => {
    seat = next;
    sessionStorage.setItem(SEAT, JSON.stringify(seat));
  };

  const key = () => (seat.name ? localStorage.getItem(keyItem(seat.name)) : null);
  const presents = () => Boolean(key()) && localStorage.getItem(tokenItem(seat.name)) === seat.token;

  const present = () => {
    const token = crypto.getRandomValues(new Uint32Array(2)).join("-");
    localStorage.setItem(tokenItem(seat.name), token);
    sit({ name: seat.name, token });
  };

  // A duplicated tab gets a copy of the seat while the original is still in it, and so only follows.
  const comeBack = () => {
    seat = JSON.parse(sessionStorage.getItem(SEAT)) ?? {};
    if (seat.lapsed) sit({});
    else if (presents() && (seat.away || arrival === "reload" || document.wasDiscarded)) present();
    else sit({ name: seat.name, exploring: seat.exploring });
  };

  comeBack();
  addEventListener("pagehide", () => sit({ ...seat, away: true }));
  addEventListener("pageshow", ({ persisted }) => persisted && comeBack());

  window.opilio ??= {};
  opilio.seat = {
    name: () => seat.name ?? null,
    exploring: () => Boolean(seat.exploring),
    key,
    presents,
    present,
    explore: (exploring) => sit({ ...seat, exploring }),
    leave: () => sit({}),

    // Whether this page came by a link that was followed or typed, and not by Back or a reload.
    cameByLink: arrival === "navigate",

    enter(name) {
      sit({ name });
      // A tab that presented under an earlier release holds the key itself.
      if (sessionStorage.getItem(keyItem(name)) && !localStorage.getItem(tokenItem(name))) present();
    },

    open(name, roomKey) {
      localStorage.setItem(keyItem(name), roomKey);
      sit({ name });
      present();
    },

    // The room is closed, or never was. The tab keeps its name only for as long as this page says so.
    lapse() {
      sit({ name: seat.name, lapsed: true });
      opilio.seat.forgetKey();
    },

    forgetKey() {
      for (const item of [keyItem, tokenItem]) localStorage.removeItem(item(seat.name));
    },
  };
}
