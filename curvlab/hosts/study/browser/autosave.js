// Code that a student runs is saved, without their asking.

const GATHER_MS = 300;

/** It is saved before it runs, as it may never end, and again with its result. Returns a way to save at other times.
 * @param {NotebookPanel} panel @param {Jupyter} jupyter @param {() => boolean} isWanted */
export function saveWhenRun(panel, jupyter, isWanted) {
  // Jupyter takes two saves at once for a change by another program, so Ctrl+S and autosave queue too.
  const { context } = panel;
  const write = context.save.bind(context);
  let queue = Promise.resolve();
  context.save = () => {
    const saved = queue.then(write);
    queue = saved.catch(() => {}); // Jupyter tells the student itself
    return saved;
  };

  let pending = false;
  /** @param {unknown} _ @param {{notebook: unknown}} run */
  async function save(_, { notebook }) {
    if (pending || notebook !== panel.content || !isWanted()) return;
    pending = true;
    await new Promise((resolve) => setTimeout(resolve, GATHER_MS));
    await queue;
    pending = false;
    if (!panel.isDisposed) context.save();
  }
  jupyter.scheduled.connect(save, panel);
  jupyter.executed.connect(save, panel);
  return () => save(null, { notebook: panel.content });
}
