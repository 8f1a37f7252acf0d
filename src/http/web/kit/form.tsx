import { type Child, createContext, type PropsWithChildren, useContext } from 'hono/jsx';
import { digestOf, type Shown, shownField } from '../../../platform/shown.ts';
import { HIDDEN, PASSWORD } from '../submission.ts';
import { type Returned, usePage } from './context.ts';
import { OptionList, type Options } from './table.tsx';

/** The form that a field is in, and what was typed into it if it came back. */
const FormContext = createContext<{ key: string; returned?: Returned | undefined }>({ key: '' });

interface FormProps {
  action: string;
  /** Tells apart several forms of one page that have the same action. */
  id?: string;
  /** Hidden fields. */
  values?: Record<string, string>;
  /** The label of its button. Leave it out to place `Button`s yourself. */
  submit?: string;
  tone?: ButtonTone;
  /** It has a file field. */
  upload?: boolean;
  /** Its fields and button share a row. */
  inline?: boolean;
}

/** `risky` is for a button that leads to a confirmation, and `danger` for one that acts. */
type ButtonTone = 'primary' | 'danger' | 'risky' | 'quiet' | 'plain';

function useReturned(key: string): Returned | undefined {
  const { returned } = usePage();
  if (returned?.form.text(HIDDEN.form) !== key) return undefined;
  returned.drawn = true;
  return returned;
}

export function Form(props: PropsWithChildren<FormProps>) {
  const { action, id: key = action, values = {}, submit, tone = 'primary', upload, inline, children } = props;
  const { url, signedIn } = usePage();
  const hidden = {
    [HIDDEN.page]: url.pathname + url.search,
    [HIDDEN.form]: key,
    ...(signedIn && { [HIDDEN.org]: signedIn.org.id, [HIDDEN.nonce]: crypto.randomUUID() }),
    ...values,
  };
  return (
    <form
      method="post"
      action={action}
      class={inline ? 'inline' : 'fields'}
      enctype={upload ? 'multipart/form-data' : undefined}
    >
      {Object.entries(hidden).map(([name, value]) => (
        <input type="hidden" name={name} value={value} />
      ))}
      <FormContext.Provider value={{ key, returned: useReturned(key) }}>{children}</FormContext.Provider>
      {submit && (
        <div class="buttons">
          <Button tone={tone}>{submit}</Button>
        </div>
      )}
    </form>
  );
}

/** A form that is folded away until it is wanted, or comes back with a fault. */
export function FoldedForm({ summary, ...form }: PropsWithChildren<FormProps & { summary: string }>) {
  return (
    <details class="fold" open={useReturned(form.id ?? form.action) !== undefined}>
      <summary>{summary}</summary>
      <Form {...form} />
    </details>
  );
}

/** A form that is only a button. */
export function ActionButton({ label, tone = 'plain', ...form }: FormProps & { label: string }) {
  return <Form {...form} inline submit={label} tone={tone} />;
}

/** With `action`, it sends its form there instead. */
export function Button(
  props: PropsWithChildren<{ tone?: ButtonTone; name?: string; value?: string; action?: string }>,
) {
  return (
    <button type="submit" class={props.tone} name={props.name} value={props.value} formaction={props.action}>
      {props.children}
    </button>
  );
}

interface FieldProps {
  /** Use the name that the use case gives the input, so that its refusal is shown here. */
  name: string;
  label: string;
  hint?: Child;
  required?: boolean;
}

/** The attributes of a field's control, what goes under it, and the form that came back if it was changed there. */
function useField({ name, hint, required }: FieldProps, stored: Shown) {
  const { key, returned } = useContext(FormContext);
  const id = `${key}-${name}`.replace(/\W+/g, '-').replace(/^-/, '');
  const fault = returned?.fault?.field === name ? returned.fault : undefined;
  if (fault) fault.shown = true;
  const control = {
    id,
    name,
    required,
    autofocus: fault !== undefined,
    'aria-invalid': fault ? 'true' : undefined,
    'aria-describedby': fault || hint ? `${id}-note` : undefined,
  };
  const note = fault ? (
    <p id={`${id}-note`} class="fault" role="alert">
      {fault.message}
    </p>
  ) : (
    hint && <small id={`${id}-note`}>{hint}</small>
  );
  const sent = returned?.form.isAsShown(name) ? undefined : returned?.form;
  // An edit stays measured against what was shown at first, until its sender has been told of a clash.
  const digest = (!fault && sent?.text(shownField(name))) || digestOf(stored);
  const shown = stored !== undefined && <input type="hidden" name={shownField(name)} value={digest} />;
  return { control, note: [note, shown], sent };
}

interface TextProps extends FieldProps {
  value?: string | number | null | undefined;
  /** For a field that starts empty: the stored value that typing in it would replace. */
  replaces?: string;
  type?: 'text' | 'number' | 'url' | 'password' | 'file';
  placeholder?: string;
  /** Makes it a box of several lines. */
  rows?: number;
  suggestions?: readonly string[];
}

export function Field(props: TextProps) {
  const { name, label, type = 'text', placeholder, rows, suggestions } = props;
  const { control, note, sent } = useField(props, props.replaces ?? props.value);
  const value =
    name === PASSWORD || type === 'file' ? undefined : (sent?.text(name) ?? String(props.value ?? ''));
  const list = suggestions && `${control.id}-list`;
  return (
    <div class="field">
      <label for={control.id}>{label}</label>
      {rows ? (
        <textarea {...control} rows={rows} placeholder={placeholder}>
          {value}
        </textarea>
      ) : (
        <input
          {...control}
          type={type}
          value={value}
          placeholder={placeholder}
          list={list}
          autocomplete="off"
        />
      )}
      {suggestions && (
        <datalist id={list}>
          {suggestions.map((suggestion) => (
            <option value={suggestion} />
          ))}
        </datalist>
      )}
      {note}
    </div>
  );
}

export function Select(props: FieldProps & { options: Options; value?: string | null | undefined }) {
  const { control, note, sent } = useField(props, props.value);
  const chosen = sent?.text(props.name) ?? props.value;
  // If the choice is no longer on offer a browser would take the first, which for a scope is every server.
  const isGone = chosen && !props.options.some(([value]) => value === chosen);
  return (
    <div class="field">
      <label for={control.id}>{props.label}</label>
      <select {...control}>
        <OptionList options={isGone ? [...props.options, [chosen, chosen]] : props.options} chosen={chosen} />
      </select>
      {note}
    </div>
  );
}

/** Give `value` to each of several that share a name. With `bare`, only a screen reader gets the label. */
export function Checkbox(props: FieldProps & { checked?: boolean; value?: string; bare?: boolean }) {
  const { name, label, value = 'yes', bare } = props;
  const { control, note, sent } = useField(props, props.checked);
  const checked = sent?.all(name).includes(value) ?? props.checked;
  return (
    <div class="field check">
      <label>
        <input {...control} id={undefined} type="checkbox" value={value} checked={checked} />
        <span class={bare ? 'unseen' : undefined}>{label}</span>
      </label>
      {note}
    </div>
  );
}
