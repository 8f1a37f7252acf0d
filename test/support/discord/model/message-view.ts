import { ComponentType } from 'discord.js';
import type { Button, Row } from '../limits/components.ts';
import { type Embed, embedTexts, type Upload } from '../limits/messages.ts';
import type { Attachment } from './attachments.ts';
import type { Pings } from './pings.ts';

export interface MessageState {
  content: string;
  embeds: Embed[];
  components: Row[];
  attachments: Attachment[];
  pings: Pings;
  ephemeral: boolean;
  /** A deferred reply that still shows "thinking". */
  loading: boolean;
  edits: number;
  deleted: boolean;
}

export function blankState(): MessageState {
  return {
    content: '',
    embeds: [],
    components: [],
    attachments: [],
    pings: { users: [], roles: [], everyone: false },
    ephemeral: false,
    loading: false,
    edits: 0,
    deleted: false,
  };
}

export const buttonsIn = (rows: Row[]): Button[] =>
  rows.flatMap((row) => row.components).filter((it) => it.type === ComponentType.Button);

export const labelOf = (button: Button): string => button.label ?? button.emoji?.name ?? '';

/** What a reader sees now: every getter follows later edits. */
export abstract class MessageView {
  abstract get state(): MessageState;

  /** The content and every text of the embeds, joined by line breaks. */
  get text(): string {
    return [this.content, ...this.embeds.flatMap(embedTexts)].filter(Boolean).join('\n');
  }

  /** `text` without Markdown's backslash escapes. */
  get plain(): string {
    return this.text.replace(/\\([^\p{L}\p{N}\s])/gu, '$1');
  }

  get content(): string {
    return this.state.content;
  }

  get embeds(): Embed[] {
    return this.state.embeds;
  }

  get components(): Row[] {
    return this.state.components;
  }

  /** The labels, of disabled and link buttons too. */
  get buttons(): string[] {
    return buttonsIn(this.components).map(labelOf);
  }

  get files(): Upload[] {
    return this.state.attachments.map(({ name, data }) => ({ name, data }));
  }

  get pings(): Pings {
    return this.state.pings;
  }

  get ephemeral(): boolean {
    return this.state.ephemeral;
  }

  /** Filling in a deferred reply is not counted: to the reader, that is the message arriving. */
  get edits(): number {
    return this.state.edits;
  }

  get deleted(): boolean {
    return this.state.deleted;
  }
}
