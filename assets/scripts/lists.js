// Choices that are lists. A button names the entry that it adds or toggles, and that is done to the link as it then is.
// So a table that the server has not yet redrawn can neither undo an earlier edit nor edit the wrong row.
{
  // A list is its `choice`, its `standard` entries, and what stands for `none`.
  const entries = ({ choice, standard = [], none }) => {
    const written = new URLSearchParams(location.search).getAll(choice);
    return (written.length ? written : standard).filter((entry) => entry !== none);
  };

  const write = ({ choice, standard = [], none }, wanted, also = {}) => {
    if (!wanted.length && standard.length && !none) return;
    const isStandard = JSON.stringify(wanted) === JSON.stringify(standard);
    opilio.scenario.update({ [choice]: isStandard ? null : wanted.length ? wanted : none, ...also });
  };

  const edits = {
    add: (now, entry) => [...new Set([...now, entry])],
    toggle: (now, entry, { standard }) => standard.filter((other) => now.includes(other) !== (other === entry)),
  };

  // The second click of a double one would undo the first.
  addEventListener("click", ({ target, detail }) => {
    const asked = target.closest?.("[data-edit]")?.dataset.edit;
    if (!asked || detail > 1) return;
    const { list, edit, entry } = JSON.parse(asked);
    write(list, edits[edit](entries(list), entry, list));
  });

  window.opilio ??= {};
  opilio.lists = { entries, write };
}
