import { whichLines } from '../../../../formats/read/faults.ts';
import { OPTION_CHOICES, OPTION_HELP, type ReadOptions } from '../../../../formats/read/options.ts';
import { groupBy } from '../../../../platform/group-by.ts';
import { plural } from '../../../../platform/text.ts';
import { countLines, entriesLine, mayBeWhitelist } from '../../../../transfer/import/preview-lines.ts';
import type { ImportReview } from '../../../../transfer/import/review.ts';
import { changesSomething, type ImportSummary, powersOf } from '../../../../transfer/import/summary.ts';
import { whatItAdds } from '../../../../transfer/import/wording.ts';
import { Badge, Card, Columns, Facts, Notice } from '../../kit/blocks.tsx';
import { ActionButton, Field, Form, Select } from '../../kit/form.tsx';
import { MoreFields } from '../../kit/more.tsx';
import { Table } from '../../kit/table.tsx';
import { capitalise } from '../../kit/text.ts';
import { Time } from '../../kit/time.tsx';
import type { Submission } from '../../submission.ts';
import type { Guild } from '../common/guild.ts';
import { identifierText } from '../common/people.ts';
import { Remarks } from '../common/remarks.tsx';

const PROBLEMS_SHOWN = 20;
const OPTIONS = Object.keys(OPTION_HELP) as (keyof ReadOptions)[];
const CHOICES: Partial<Record<keyof ReadOptions, readonly string[]>> = OPTION_CHOICES;

export function readOptions(form: Submission): ReadOptions {
  const given = OPTIONS.filter((name) => form.flag(name));
  return Object.fromEntries(
    given.map((name) => [name, CHOICES[name] ? form.choice(name, CHOICES[name]) : form.text(name)]),
  );
}

export function OptionField({ name, value }: { name: keyof ReadOptions; value?: string | undefined }) {
  const field = { name, value, label: capitalise(name), hint: `${OPTION_HELP[name]}.` };
  const choices = CHOICES[name]?.map((choice) => [choice, choice] as const);
  return choices ? <Select {...field} options={[['', 'Not set'], ...choices]} /> : <Field {...field} />;
}

/** The options that a problem names come first, and the rest are folded away. */
function Answers({ review: { options, problems, question }, path }: { review: ImportReview; path: string }) {
  const asked = new Set([question?.field, ...problems.map(({ option }) => option), 'group']);
  const isOpen = (name: keyof ReadOptions): boolean => asked.has(name) || options[name] !== undefined;
  const folded = OPTIONS.filter((name) => !isOpen(name));
  const field = (name: keyof ReadOptions) => <OptionField name={name} value={options[name]} />;
  return (
    <Card title="How to read it">
      <Form action={`${path}/answer`} submit="Read it again" tone={question ? 'primary' : 'plain'}>
        {OPTIONS.filter(isOpen).map(field)}
        <MoreFields summary="More options" names={folded}>
          {folded.map(field)}
        </MoreFields>
      </Form>
    </Card>
  );
}

export function Counts({ summary, guild }: { summary: ImportSummary; guild: Guild }) {
  return (
    <ul class="rows">
      <Remarks lines={[entriesLine(summary), ...countLines(summary)]} />
      {summary.groups.map(({ name, isNew, added, waiting, permissions, ignoredPermissions, roleIds }) => (
        <li>
          <strong>{name}</strong> ({isNew ? 'new' : 'existing'} group): {plural(added, 'new member')} with{' '}
          <Badge tone={powersOf(permissions).length > 0 ? 'warn' : 'plain'}>
            {permissions.join(', ') || 'no permissions'}
          </Badge>
          {ignoredPermissions && (
            <small>The file gives it {ignoredPermissions.join(', ') || 'none'}, but it keeps its own.</small>
          )}
          {roleIds.length > 0 && (
            <small>Holders of these roles join it too: {roleIds.map(guild.role.name).join(', ')}.</small>
          )}
          {waiting > 0 && <small>It is full, so {waiting} will wait for a slot.</small>}
        </li>
      ))}
    </ul>
  );
}

function AsRead({ review: { firstRows, summary } }: { review: ImportReview }) {
  const used = summary.columns?.used.map(({ heading, as }) => `${heading} (${as})`);
  return (
    <Card title="The first rows, as read">
      <Facts
        items={[
          ['Columns', used?.join(', ')],
          ['Ignored', summary.columns?.ignored.join(', ')],
        ]}
      />
      <Table
        rows={firstRows}
        empty={null}
        columns={[
          {
            label: 'Player',
            kind: 'title',
            cell: (row) => [
              row.name,
              <small>
                {identifierText(
                  { type: row.identifierType, value: row.identifierValue },
                  (id) => `Discord user ${id}`,
                )}
              </small>,
            ],
          },
          {
            label: 'Becomes',
            cell: ({ group, lifted, reason }) =>
              group ? `A member of ${group}` : `${lifted ? 'A lifted ban' : 'A ban'}: ${reason}`,
          },
          { label: 'Ends', cell: ({ expiresAt }) => (expiresAt ? <Time at={expiresAt} /> : 'never') },
        ]}
      />
    </Card>
  );
}

export function Preview({ review, path, guild }: { review: ImportReview; path: string; guild: Guild }) {
  const { summary, problems, question, firstRows } = review;
  const changes = !question && changesSomething(summary);
  const kinds = [...groupBy(problems, ({ message }) => message)];
  return (
    <Columns side={<Answers review={review} path={path} />}>
      <Card title={question ? 'A question first' : 'Preview'}>
        {question ? (
          <Notice tone="warn">{question.message}</Notice>
        ) : (
          [
            <p>
              {changes
                ? `It would add ${whatItAdds(summary)}. Nothing changes until you confirm.`
                : 'There is nothing new to import, as it was read.'}
            </p>,
            <Counts summary={summary} guild={guild} />,
          ]
        )}
        {mayBeWhitelist(summary) && (
          <Notice tone="warn">
            Everyone in it would be banned, permanently unless it gives an end. If it is a whitelist, give a
            group and read it again.
          </Notice>
        )}
        {summary.warnings.map((warning) => (
          <Notice tone="warn">{warning}</Notice>
        ))}
        <div class="buttons">
          {changes && <ActionButton action={`${path}/confirm`} label="Confirm import" tone="primary" />}
          <ActionButton action={`${path}/cancel`} label="Cancel" />
        </div>
      </Card>
      {problems.length > 0 && (
        <Card
          title={plural(problems.length, 'problem')}
          aside={<ActionButton action={`${path}/problems`} label="Download all" />}
        >
          <ul class="rows">
            {kinds.slice(0, PROBLEMS_SHOWN).map(([message, same]) => (
              <li>
                <small>{capitalise(whichLines(same))}</small>
                {message}
              </li>
            ))}
          </ul>
        </Card>
      )}
      {firstRows.length > 0 && <AsRead review={review} />}
    </Columns>
  );
}
