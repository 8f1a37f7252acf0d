import type { Upload } from '../limits/messages.ts';
import type { World } from '../world.ts';

export interface Call {
  world: World;
  query: URLSearchParams;
  body: unknown;
  uploads: Upload[];
  auditReason: string | null;
}

/** Gets the path's `*` parts after the call. Returning nothing answers 204. */
type Handler = (call: Call, ...parts: string[]) => unknown;

/** Keys look like `GET /users/*`. The first that matches wins. */
export type Routes = Record<string, Handler>;
