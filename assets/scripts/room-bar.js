// What a screen says of its room: the bar under the header, and the invitation with its QR code.
{
  let drawn;

  const button = (action, text) => {
    const made = opilio.format.element("button", "link", text);
    made.dataset.room = action;
    return made;
  };

  const content = ({ name, presents, hasKey, following, state, silent }) => {
    const goOn = button("leave", tr("Go on alone"));
    if (state === "closed") return [tr("This room is closed."), goOn];
    if (state === "unknown") return [tr("No room has the code “{code}”. Check the link against the presenter's.", { code: name.slice(0, 40) }), goOn];
    if (state === "lost") return [presents ? tr("Connection lost: the room does not see this. It will catch up.") : tr("Connection lost: this may be out of date. It will catch up.")];
    if (presents && state === "refused") return [tr("This link is too long for a room, so the room does not see this. Remove some pins or left-out tows.")];
    if (presents) return [tr("You are presenting to the room."), button("open", tr("Show the link")), button("close", tr("Close the room"))];
    const takeOver = hasKey ? button("takeOver", tr("Present from here")) : "";
    if (!following) return [tr("You are exploring on your own."), button("follow", tr("Back to the presenter")), takeOver, button("leave", tr("Leave the room"))];
    if (state === "joining") return [tr("Joining the room…")];
    const whom = hasKey ? tr("Following the presenter, in another tab of this browser.") : tr("Following the presenter.");
    return [silent ? tr("Following the presenter, whose screen is asleep or not connected. This is its last view.") : whom, button("explore", tr("Explore on your own")), takeOver];
  };

  const dialog = (...parts) => {
    const { element } = opilio.format;
    const form = Object.assign(element("form", "", element("button", "preset", tr("Close"))), { method: "dialog" });
    const box = Object.assign(element("dialog", "invitation", ...parts, form), { ariaLabel: tr("Room"), onclose: () => box.remove() });
    document.body.append(box);
    box.showModal();
  };

  (window.opilio ??= {}).roomBar = {
    show(room) {
      const state = JSON.stringify([room, document.documentElement.lang]);
      if (state === drawn) return;
      drawn = state;
      const joining = room.state === "joining" && room.following && !room.presents;
      const calm = room.presents ? ["live", "joining"].includes(room.state) : room.state === "live" && room.following && !room.silent;
      document.getElementById("room").replaceChildren(room.name ? opilio.format.element("p", joining ? "calm joining" : calm ? "calm" : "", ...content(room)) : "");
    },

    invite(name) {
      const { element } = opilio.format;
      const link = location.origin + opilio.addresses.of(`/present?room=${name}`);
      const code = Object.assign(element("img"), { src: opilio.addresses.of(`/rooms/${name}/qr.svg?link=${encodeURIComponent(link)}`), alt: tr("QR code of the room's link") });
      const local = ["localhost", "127.0.0.1", "[::1]"].includes(location.hostname);
      const warning = tr("Only this computer can open that address. For other devices, start Opilio with --host 0.0.0.0 and present from its network address.");
      dialog(element("h2", "", tr("Follow on your own screen")), code, element("p", "room-link", link), local ? element("p", "note", warning) : "");
    },

    fail: (message) => dialog(opilio.format.element("p", "note", message)),
  };
}
