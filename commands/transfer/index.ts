import type { Registry } from '../../src/discord/command.ts';
import { exportCommand } from './export.ts';
import { feed } from './feed.ts';
import { cancelImportButton, confirmImportButton, importCommand, undoImportButton } from './import.ts';

export const transferCommands: Registry = {
  commands: [importCommand, exportCommand, feed],
  actions: [confirmImportButton, cancelImportButton, undoImportButton],
};
