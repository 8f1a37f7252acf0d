import { PGlite, type postgresMod } from '@electric-sql/pglite';

export type Runtime = postgresMod.PostgresMod;

/** Adds to Emscripten's options, so that PostgreSQL's data folder is `folder` on the real disk. */
export function withFolder(
  options: Partial<Runtime>,
  folder: string,
  beforeStart: (runtime: Runtime) => void = () => {},
): Partial<Runtime> {
  const mount = ({ FS, NODEFS }: Runtime): void => {
    FS.mkdirTree(PGlite.paths.PGDATA);
    FS.mount(NODEFS, { root: folder }, PGlite.paths.PGDATA);
  };
  return { ...options, preRun: [...(options.preRun ?? []), mount, beforeStart] };
}
