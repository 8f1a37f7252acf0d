import type { Registry } from '../../src/discord/command.ts';
import { showHistory } from '../player/history.ts';
import { player } from '../player/player.ts';
import { showFromList } from '../player/show.ts';
import { link, linkByTyping, linkFromButton, unlink } from './link.ts';
import { me } from './me.ts';

export const linkCommands: Registry = {
  commands: [link, unlink, me, player],
  actions: [linkFromButton, linkByTyping, showFromList, showHistory],
};
