import { takeCommands } from './prompt.ts';
import { openStage } from './stage.ts';
import { playStory } from './story.ts';

console.log('Starting the real bot, against a stand-in Discord and two simulated game servers…');
const stage = await openStage(console.log);
try {
  await playStory(stage);
  if (process.stdin.isTTY) await takeCommands(stage, process.stdin, process.stdout);
} finally {
  await stage.close();
}
