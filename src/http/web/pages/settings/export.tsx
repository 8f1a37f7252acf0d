import { EXPORT_FORMATS, EXPORT_SUBJECTS, exportData } from '../../../../transfer/export/export.ts';
import { exportResponse } from '../../../export-response.ts';
import { Card, Columns } from '../../kit/blocks.tsx';
import { Form, Select } from '../../kit/form.tsx';
import { capitalise } from '../../kit/text.ts';
import { defineForm } from '../../route.ts';
import { defineSettingsPage, settingsPath } from './frame.tsx';

const PATH = settingsPath('Export');
const FORMATS = [
  ['json', 'JSON, the full copy'],
  ['csv', 'CSV, for a spreadsheet'],
  ['cfg', 'Bans.cfg or Admins.cfg'],
] as const;

const page = defineSettingsPage('Export', async () => (
  <Columns side={null}>
    <Card title="Export">
      <Form action={PATH} submit="Download">
        <Select
          name="what"
          label="What"
          options={EXPORT_SUBJECTS.map((what) => [what, capitalise(what)] as const)}
          hint="Bans and the audit may hold staff notes and addresses, so keep them among staff."
        />
        <Select
          name="format"
          label="Format"
          options={FORMATS}
          hint="Bans.cfg has no scopes, so each ban in it holds wherever the file is used."
        />
      </Form>
    </Card>
  </Columns>
));

const download = defineForm(PATH, 'manager', async ({ app, actor }, form) => {
  const input = { what: form.choice('what', EXPORT_SUBJECTS), format: form.choice('format', EXPORT_FORMATS) };
  return exportResponse(app, await exportData(app, actor, input));
});

export const exportRoutes = [page, download];
