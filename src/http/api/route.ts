import { z } from '@hono/zod-openapi';
import type { Context } from 'hono';
import type { KeyActor } from '../../access/actor.ts';
import type { App } from '../../db/app.ts';
import type { StaffLevel } from '../../db/tables/orgs.ts';
import { dropUnseen } from '../../platform/unseen.ts';
import { recordedNames } from '../../players/usernames.ts';
import { readFile, readJson, readQuery, validate } from './request.ts';
import { readTyped } from './typed.ts';

interface Outline {
  method: 'get' | 'post' | 'put' | 'patch' | 'delete';
  /** Below `/api/orgs/{orgId}`, unless it starts with `/api`. */
  path: string;
  summary: string;
  /** Checked before the input is read. The use case has the last word. */
  level: StaffLevel;
  status?: 201;
  /** The body is a file of up to this many bytes, so the input is the query. */
  upload?: number;
  /** The API's name for each input that the use case names otherwise. */
  spellings?: Record<string, string>;
}

export interface Route extends Outline {
  query: z.ZodObject;
  body: z.ZodObject | undefined;
  /** A schema for JSON, or the media types of a download. */
  reply: z.ZodType | string[];
  respond(c: Context, app: App, actor: KeyActor): Promise<Response>;
}

type ParamOf<Path> = Path extends `${string}{${infer Name}}${infer Rest}` ? Name | ParamOf<Rest> : never;

interface Call<Path, Input extends z.ZodObject> {
  app: App;
  actor: KeyActor;
  param(name: ParamOf<Path>): string;
  input: z.output<Input>;
  /** Empty unless the route takes an `upload`. */
  file: Buffer;
}

interface Definition<Path extends string, Input extends z.ZodObject, Reply, Result> extends Outline {
  path: Path;
  /** The query of a GET or a DELETE, and otherwise the JSON body. */
  input: Input;
  reply: Reply;
  run(call: Call<Path, Input>): Promise<Result>;
}

export const NOTHING = z.strictObject({});

/** Only the fields that `reply` names are sent, so a row's secrets cannot slip out with it. */
export function defineRoute<Path extends string, Input extends z.ZodObject, Reply extends z.ZodType>(
  definition: Definition<Path, Input, Reply, z.input<Reply>>,
): Route {
  const { reply, status = 200 } = definition;
  return toRoute(definition, (result) => Response.json(reply.parse(result), { status }));
}

export function defineDownload<Path extends string, Input extends z.ZodObject>(
  definition: Definition<Path, Input, string[], Response>,
): Route {
  return toRoute(definition, (response) => response);
}

function toRoute<Path extends string, Input extends z.ZodObject, Result>(
  { input: schema, run, ...outline }: Definition<Path, Input, Route['reply'], Result>,
  send: (result: Result) => Response,
): Route {
  const { method, path, upload } = outline;
  const inQuery = method === 'get' || method === 'delete' || upload !== undefined;
  return {
    ...outline,
    path: path.startsWith('/api') ? path : `/api/orgs/{orgId}${path}`,
    query: inQuery ? schema : NOTHING,
    body: inQuery ? undefined : schema,
    async respond(c, app, actor) {
      // An option in the wrong place must not pass unnoticed.
      if (!inQuery) validate(NOTHING, readQuery(c), 'query');
      if (method === 'delete') validate(NOTHING, await readJson(c), 'body');
      const given = inQuery ? readQuery(c) : await readJson(c);
      const typed = await readTyped(given, recordedNames(app.db, actor.orgId));
      const input = validate(schema, typed, inQuery ? 'query' : 'body');
      const file = upload ? await readFile(c, upload) : Buffer.alloc(0);
      return send(
        await run({ app, actor, input, file, param: (name) => dropUnseen(c.req.param(name) ?? '') }),
      );
    },
  };
}
