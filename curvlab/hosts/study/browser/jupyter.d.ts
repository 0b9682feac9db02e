// The little of JupyterLab's API that the plugin names. Its own types would need its packages.

/** A `NotebookPanel`, and one of its `Cell` widgets. */
type NotebookPanel = { node: HTMLElement; content: { node: HTMLElement; widgets: readonly Cell[] } & Untyped } & Untyped;
type Cell = { node: HTMLElement } & Untyped;
type Untyped = Record<string, any>;

/** As in cells_to_run.py. */
type Part = "prose" | "run" | "task" | "waits" | "check" | "yours";

interface Jupyter {
  execute(cell: Cell, panel: NotebookPanel): Promise<{ content: { status: string } } | undefined>;
  plan(request: object): Promise<{ trusted: boolean; parts: Part[] | null; managed: boolean; needed?: number[]; solved?: string[] }>;
  command(name: string): void;
  scheduled: Untyped;
  executed: Untyped;
}
