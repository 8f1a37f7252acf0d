import type { Choice } from '../limits/commands.ts';
import type { Message } from '../model/message.ts';
import { blankState, type MessageState, MessageView } from '../model/message-view.ts';
import type { Modal } from './modal.ts';

/** The bot's answer to an interaction. It reads as `message` does, or as blank if the answer was a modal. */
export class Reply extends MessageView {
  /** The new message, the pressed one after an update, or a follow-up if that was the first thing said. */
  message?: Message;
  modal?: Modal;
  choices: Choice[] = [];
  readonly followUps: Message[] = [];
  /** Real time from sending the interaction to its acknowledgement. */
  ackMs = Number.NaN;

  get state(): MessageState {
    return this.message?.state ?? blankState();
  }
}
