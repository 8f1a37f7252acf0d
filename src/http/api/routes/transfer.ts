import { z } from '@hono/zod-openapi';
import { OPTION_CHOICES, OPTION_HELP, type ReadOptions } from '../../../formats/read/options.ts';
import { MAX_FILE_BYTES } from '../../../formats/read/result.ts';
import { EXPORT_FORMATS, EXPORT_SUBJECTS, exportData } from '../../../transfer/export/export.ts';
import { confirmImport } from '../../../transfer/import/confirm.ts';
import { cancelImport, previewImport } from '../../../transfer/import/preview.ts';
import { getImport, listImports } from '../../../transfer/import/records.ts';
import { undoImport } from '../../../transfer/import/undo.ts';
import { exportResponse } from '../../export-response.ts';
import { defineDownload, defineRoute, NOTHING } from '../route.ts';
import { Confirm, Id, PageQuery, pageOf, Time } from '../schemas.ts';

const Count = z.int();
const Texts = z.array(z.string());
const NotCounted = {
  leftOut: Count.optional().describe('Read from the file, but refused here.'),
  repeated: Count.optional().describe('Further ids or entries of players who are counted already.'),
};

const Import = z
  .object({
    id: Id,
    fileName: z.string(),
    status: z.enum(['preview', 'done', 'undone']),
    createdById: z.string().nullable(),
    createdAt: Time,
    summary: z.object({
      format: z.string(),
      entries: z
        .object({ total: Count, read: Count, repeated: Count, reported: Count, ignored: Count })
        .optional()
        .describe("What became of the file's lines, rows or items. The last four add up to the first."),
      columns: z
        .object({ used: z.array(z.object({ heading: z.string(), as: z.string() })), ignored: Texts })
        .optional(),
      sheet: z.string().optional(),
      bans: z.object({
        added: Count,
        lengthened: Count,
        alreadyHere: Count,
        history: Count,
        liftedHere: Count,
        ...NotCounted,
      }),
      members: z.object({ added: Count, alreadyHere: Count, expired: Count, ...NotCounted }),
      groups: z.array(
        z.object({
          name: z.string(),
          isNew: z.boolean(),
          permissions: Texts.describe('What its members will hold. An existing group keeps its own.'),
          ignoredPermissions: Texts.nullable(),
          roleIds: Texts,
          added: Count,
          waiting: Count,
        }),
      ),
      warnings: Texts,
      problemCount: Count,
    }),
  })
  .openapi('Import');

const Problem = z.object({
  line: z.int(),
  message: z.string(),
  option: z.string().optional().describe('The query parameter that would settle it.'),
});

const FirstRow = z.object({
  line: z.int(),
  identifierType: z.string(),
  identifierValue: z.string(),
  name: z.string().nullable(),
  expiresAt: Time.nullable(),
  lifted: z.boolean(),
  reason: z.string().nullable().describe('Null for a member.'),
  group: z.string().nullable().describe('Null for a ban.'),
});

const text = (option: keyof ReadOptions): z.ZodOptional<z.ZodString> =>
  z.string().optional().describe(OPTION_HELP[option]);

const preview = defineRoute({
  method: 'post',
  path: '/imports',
  summary: 'Preview the import of a file, which is the body. Nothing changes until it is confirmed',
  level: 'manager',
  upload: MAX_FILE_BYTES,
  input: z.strictObject({
    fileName: z.string().default('file').describe('For the audit. The format is told from the content.'),
    group: text('group'),
    scope: text('scope'),
    dates: z.enum(OPTION_CHOICES.dates).optional().describe(OPTION_HELP.dates),
    column: text('column'),
    encoding: text('encoding'),
    timezone: text('timezone'),
    columns: text('columns'),
    values: text('values'),
    start: text('start'),
    kind: z.enum(OPTION_CHOICES.kind).optional().describe(OPTION_HELP.kind),
    remarks: z.enum(OPTION_CHOICES.remarks).optional().describe(OPTION_HELP.remarks),
    numbers: z.enum(OPTION_CHOICES.numbers).optional().describe(OPTION_HELP.numbers),
    sheet: text('sheet'),
    hidden: z.enum(OPTION_CHOICES.hidden).optional().describe(OPTION_HELP.hidden),
  }),
  spellings: { file: 'body' },
  status: 201,
  reply: z.object({ ...Import.shape, problems: z.array(Problem), firstRows: z.array(FirstRow) }),
  run: ({ app, actor, input, file }) => previewImport(app, actor, { ...input, bytes: file }),
});

const list = defineRoute({
  method: 'get',
  path: '/imports',
  summary: 'List imports and previews, newest first',
  level: 'manager',
  input: PageQuery,
  reply: pageOf(Import),
  run: ({ app, actor, input }) => listImports(app, actor, input),
});

const show = defineRoute({
  method: 'get',
  path: '/imports/{importId}',
  summary: 'Show an import',
  level: 'manager',
  input: NOTHING,
  reply: Import,
  run: ({ app, actor, param }) => getImport(app, actor, { importId: param('importId') }),
});

const cancel = defineRoute({
  method: 'delete',
  path: '/imports/{importId}',
  summary: 'Drop a preview',
  level: 'manager',
  input: NOTHING,
  reply: Import,
  async run({ app, actor, param }) {
    const record = await getImport(app, actor, { importId: param('importId') });
    await cancelImport(app, actor, { importId: record.id });
    return record;
  },
});

const confirm = defineRoute({
  method: 'post',
  path: '/imports/{importId}/confirm',
  summary: 'Import a previewed file, all or nothing',
  level: 'manager',
  input: NOTHING,
  reply: Import,
  run: ({ app, actor, param }) => confirmImport(app, actor, { importId: param('importId') }),
});

const undo = defineRoute({
  method: 'post',
  path: '/imports/{importId}/undo',
  summary: 'Take back what an import made',
  level: 'manager',
  input: z.strictObject({ confirm: Confirm }),
  reply: z.object({
    ...Import.shape,
    removed: z.object({ bans: Count, shortened: Count, members: Count, groups: Count }),
    keptGroups: Texts.describe('Groups that it made, but that have been put to other use since.'),
    keptBans: z.array(z.int()).describe('The numbers of its bans that staff have changed or upheld since.'),
  }),
  run: ({ app, actor, param, input }) =>
    undoImport(app, actor, { importId: param('importId'), confirmed: input.confirm }),
});

const download = defineDownload({
  method: 'get',
  path: '/export',
  summary: 'Download the bans, the groups or the audit',
  level: 'manager',
  input: z.strictObject({
    what: z.enum(EXPORT_SUBJECTS),
    format: z.enum(EXPORT_FORMATS).default('json').describe('cfg is Bans.cfg or Admins.cfg.'),
  }),
  reply: ['application/json', 'text/csv', 'text/plain'],
  async run({ app, actor, input }) {
    return exportResponse(app, await exportData(app, actor, input));
  },
});

export const transferRoutes = [preview, list, show, cancel, confirm, undo, download];
