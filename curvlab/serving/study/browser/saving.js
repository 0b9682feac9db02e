// Code that a student runs is saved, without their asking.

const GATHER_MS = 300;

/** It is saved before it runs, as it may never end, and again with its result. Returns a way to save at other times.
 * @param {NotebookPanel} panel @param {Jupyter} jupyter @param {() => boolean} isWanted */
export function saveWhenRun(panel, jupyter, isWanted) {
  let [owed, saving] = [false, false];
  /** @param {unknown} _ @param {{notebook: unknown}} run */
  async function save(_, { notebook }) {
    owed ||= notebook === panel.content && isWanted();
    if (saving) return;
    saving = true; // Jupyter would take two saves at once for a change by another program
    while (owed) {
      await new Promise((resolve) => setTimeout(resolve, GATHER_MS));
      owed = false;
      // Jupyter tells the student itself if this fails.
      if (!panel.isDisposed) await panel.context.save().catch(() => {});
    }
    saving = false;
  }
  jupyter.scheduled.connect(save, panel);
  jupyter.executed.connect(save, panel);
  return () => save(null, { notebook: panel.content });
}
