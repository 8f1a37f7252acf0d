import type { App } from '../../db/app.ts';
import { Question, type Refusal } from '../../platform/errors.ts';
import { Card, Prose } from './kit/blocks.tsx';
import type { Screen } from './route.ts';
import { HIDDEN, PASSWORD, type Submission, sealPassword } from './submission.ts';

interface Step {
  action: string;
  form: Submission;
  refusal: Refusal;
  message: string;
}

/** A player is offered as "name · where · id". */
function Reading({ label }: { label: string }) {
  const [, name = label, details] = /^(.+) · (.+ · .+)$/.exec(label) ?? [];
  return (
    <>
      {name} {details && <small>{details}</small>}
    </>
  );
}

/** Says what will happen, or asks what was meant. Its buttons send the same form again, so all is checked afresh. */
export function confirmScreen(app: App, { action, form, refusal, message }: Step): Screen {
  const question = refusal instanceof Question ? refusal : undefined;
  const carried = [...form.fields].map(([name, value]) =>
    name === PASSWORD ? [HIDDEN.sealedPassword, sealPassword(app, value)] : [name, value],
  );
  const body = (
    <Card>
      <Prose text={message} />
      <form method="post" action={action}>
        {/* Of two values for a field the first is read, so the buttons come before what was typed. */}
        <div class={question ? 'buttons choices' : 'buttons'}>
          {question?.readings.map(({ label, value }) => (
            <button type="submit" name={question.field} value={value}>
              <Reading label={label} />
            </button>
          )) ?? (
            <button type="submit" class="danger" name={HIDDEN.confirmed} value="yes">
              Confirm
            </button>
          )}
          <button type="submit" class="quiet" name={HIDDEN.cancelled} value="yes">
            Cancel
          </button>
        </div>
        {carried.map(([name, value]) => (
          <input type="hidden" name={name} value={value} />
        ))}
      </form>
    </Card>
  );
  return { title: question ? 'Which do you mean?' : 'Are you sure?', narrow: true, body };
}
