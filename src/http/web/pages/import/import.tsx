import { MAX_FILE_BYTES } from '../../../../formats/read/result.ts';
import { confirmImport } from '../../../../transfer/import/confirm.ts';
import { cancelImport } from '../../../../transfer/import/preview.ts';
import { problemText } from '../../../../transfer/import/preview-lines.ts';
import { type ImportRecord, listImports } from '../../../../transfer/import/records.ts';
import { answerImport, reviewImport, uploadImport } from '../../../../transfer/import/review.ts';
import { changesSomething } from '../../../../transfer/import/summary.ts';
import { undoImport, whatItRemoved, whichBansStay } from '../../../../transfer/import/undo.ts';
import { whatItAdds } from '../../../../transfer/import/wording.ts';
import { Badge, Card, Columns, Empty } from '../../kit/blocks.tsx';
import { ActionButton, Field, Form } from '../../kit/form.tsx';
import { PAGE_SIZE, Pager, Table } from '../../kit/table.tsx';
import { Ago } from '../../kit/time.tsx';
import { defineForm, definePage } from '../../route.ts';
import { guildOf } from '../common/guild.ts';
import { defineSettingsPage, settingsPath } from '../settings/frame.tsx';
import { Counts, OptionField, Preview, readOptions } from './preview.tsx';
import { withProgress } from './progress.tsx';

const PATH = settingsPath('Import');
const ONE = `${PATH}/:importId`;
const pathOf = (id: string): string => `${PATH}/${encodeURIComponent(id)}`;
/** For the form's other fields. */
const SPARE_BYTES = 64 * 1024;

function Status({ status }: Pick<ImportRecord, 'status'>) {
  if (status === 'preview') return <Badge tone="info">Not confirmed</Badge>;
  return status === 'done' ? <Badge tone="good">Imported</Badge> : <Badge>Undone</Badge>;
}

const page = defineSettingsPage('Import', async ({ app, actor, query }) => {
  const { items, nextCursor } = await listImports(app, actor, { cursor: query('cursor'), limit: PAGE_SIZE });
  const earlier = (
    <Card title="Earlier files">
      <Table
        rows={items}
        empty={<Empty title="Nothing imported yet">Each import is listed here, and can be undone.</Empty>}
        columns={[
          {
            label: 'File',
            kind: 'title',
            cell: ({ id, fileName, createdAt }) => [
              <a href={pathOf(id)}>{fileName}</a>,
              <small>
                <Ago at={createdAt} />
              </small>,
            ],
          },
          { label: 'Status', kind: 'aside', cell: ({ status }) => <Status status={status} /> },
        ]}
      />
      <Pager next={nextCursor} />
    </Card>
  );
  return (
    <Columns side={earlier}>
      <Card title="Import bans or members">
        <Form action={PATH} submit="Preview" upload>
          <Field
            name="file"
            label="File"
            type="file"
            hint="A game's ban or admin file, a workbook, CSV, JSON, a list of ids, or an export."
            required
          />
          <OptionField name="group" />
          <OptionField name="scope" />
        </Form>
      </Card>
    </Columns>
  );
});

const upload = defineForm(
  PATH,
  'manager',
  async ({ app, actor }, form) => {
    const file = form.file('file');
    const bytes = new Uint8Array(await file.arrayBuffer());
    return {
      to: pathOf(await uploadImport(app, actor, { ...readOptions(form), fileName: file.name, bytes })),
    };
  },
  { maxBytes: MAX_FILE_BYTES + SPARE_BYTES },
);

const one = definePage(ONE, 'manager', async (visit) => {
  const review = await reviewImport(visit.app, visit.actor, visit.param('importId'));
  const guild = await guildOf(visit);
  const { id, fileName, status, summary } = review;
  const frame = { title: fileName, back: { label: 'Import', href: PATH } };
  if (status === 'preview')
    return { ...frame, body: <Preview review={review} path={pathOf(id)} guild={guild} /> };
  const body = (
    <Card title="What it added" aside={<Status status={status} />}>
      <Counts summary={summary} guild={guild} />
      {status === 'done' && changesSomething(summary) && (
        <div class="buttons">
          <a class="button" href="/app/servers">
            See it reach the servers
          </a>
          <ActionButton action={`${pathOf(id)}/undo`} label="Undo import" tone="risky" />
        </div>
      )}
    </Card>
  );
  return { ...frame, narrow: true, body };
});

const answer = defineForm(`${ONE}/answer`, 'manager', async ({ app, actor, param }, form) => ({
  to: pathOf(await answerImport(app, actor, param('importId'), readOptions(form))),
}));

const problems = defineForm(`${ONE}/problems`, 'manager', async ({ app, actor, param }) => {
  const review = await reviewImport(app, actor, param('importId'));
  const headers = {
    'content-type': 'text/plain; charset=utf-8',
    'content-disposition': 'attachment; filename="problems.txt"',
  };
  return new Response(`${review.problems.map(problemText).join('\n')}\n`, { headers });
});

const confirm = defineForm(`${ONE}/confirm`, 'manager', (visit) => {
  const importId = visit.param('importId');
  return withProgress(visit, pathOf(importId), async (progress) => {
    const { summary } = await confirmImport(visit.app, visit.actor, { importId, progress });
    return `Imported ${whatItAdds(summary)}.`;
  });
});

const cancel = defineForm(`${ONE}/cancel`, 'manager', async ({ app, actor, param }) => {
  await cancelImport(app, actor, { importId: param('importId') });
  return { to: PATH, notice: 'Cancelled. Nothing was imported.' };
});

const undo = defineForm(`${ONE}/undo`, 'manager', async ({ app, actor, param }, form) => {
  const { removed, keptBans, keptGroups } = await undoImport(app, actor, {
    importId: param('importId'),
    confirmed: form.confirmed,
  });
  const groups =
    keptGroups.length > 0 ? `Kept, as staff have changed them since: ${keptGroups.join(', ')}.` : '';
  return { notice: `Took back ${whatItRemoved(removed)}. ${whichBansStay(keptBans)} ${groups}`.trim() };
});

export const importRoutes = [page, upload, one, answer, problems, confirm, cancel, undo];
