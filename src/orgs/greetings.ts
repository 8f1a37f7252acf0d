import type { Button, Message } from '../access/outbox/message.ts';

export const LINK_BUTTON: Button = { label: 'Link my game account', action: 'link', style: 'primary' };

/** What is posted in a channel when it is chosen. */
export const GREETINGS: Record<'log' | 'link', Message> = {
  log: { text: 'Gatehouse will post its log and its alerts here.' },
  link: {
    text: 'Link your game account here, so that your Discord roles count in game.',
    buttons: [LINK_BUTTON],
  },
};
