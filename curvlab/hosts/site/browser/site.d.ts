// What build.py tells a page, and its service worker.
type Site = {
  root: string;
  python: string;
  assets: string;
  course: string;
  lesson: string;
  sizes: Record<string, number>;
  cells: { number: number; source: string }[];
};
declare const SITE: { edition: string; python: string; assets: string; pages: string[]; lasting: string[] };

// As much of Node as run_in_node.mjs uses.
declare module "node:*";
