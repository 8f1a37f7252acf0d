/** One line of the doctor's report. A `note` is worth knowing, but nothing is wrong. */
export interface Finding {
  verdict: 'ok' | 'note' | 'wrong';
  subject: string;
  /** For a fault: what it is, and how to mend it. */
  text: string;
}

export const ok = (subject: string, text: string): Finding => ({ verdict: 'ok', subject, text });
export const note = (subject: string, text: string): Finding => ({ verdict: 'note', subject, text });
export const wrong = (subject: string, text: string): Finding => ({ verdict: 'wrong', subject, text });
