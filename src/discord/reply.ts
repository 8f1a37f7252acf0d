import type { Message } from '../access/outbox/message.ts';

/** A button that runs the same command or action again, with this as its `answer`. */
export interface Choice {
  label: string;
  /** Up to 50 characters. One that starts with `confirm` works once, sets `confirmed`, and gets a Cancel beside it. */
  answer: string;
}

/** A menu whose picks go to an action as its `values`. */
export interface Select {
  action: string;
  args?: string[];
  placeholder: string;
  options: { label: string; value: string; description?: string; picked?: boolean }[];
  /** Lets the user pick any number, or none. Otherwise one. */
  many?: boolean;
}

export interface Reply extends Message {
  choices?: Choice[];
  select?: Select;
  files?: { name: string; data: Buffer }[];
  /** While there is one, the reply is drawn again with it as results come in. */
  refresh?: (() => Promise<Reply>) | undefined;
}

export interface Field {
  /** One called `password` is never kept for a second try. */
  id: string;
  label: string;
  hint?: string;
  value?: string;
  optional?: boolean;
  long?: boolean;
  max?: number;
}

/** Opens a modal. Submitting it runs the same command or action again, with `form`. */
export interface Form {
  title: string;
  fields: Field[];
}

export type Response = Reply | Form;
