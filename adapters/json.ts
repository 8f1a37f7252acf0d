/** Reading JSON whose shape cannot be trusted: updates of a game add and rename fields. */

/** Undefined for text that is not JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export function field(value: unknown, ...path: string[]): unknown {
  return path.reduce(
    (inner, key) => (typeof inner === 'object' && inner ? Reflect.get(inner, key) : undefined),
    value,
  );
}

/** Empty if the field is missing, or is not text. */
export function textField(value: unknown, ...path: string[]): string {
  const found = field(value, ...path);
  return typeof found === 'string' ? found : '';
}

export function listField(value: unknown, ...path: string[]): unknown[] | undefined {
  const found = field(value, ...path);
  return Array.isArray(found) ? found : undefined;
}
