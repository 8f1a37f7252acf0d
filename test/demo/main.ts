import { showDashboard } from './dashboard.ts';
import { takeCommands } from './prompt.ts';
import { openStage } from './stage.ts';
import { playStory } from './story.ts';

console.log('Starting the real bot, against a stand-in Discord and five simulated game servers…');
const stage = await openStage(console.log);
try {
  await playStory(stage);
  await showDashboard(stage);
  await takeCommands(stage, process.stdin, process.stdout);
  console.log('\nThe demo has ended, and its dashboard with it. It runs for as long as its input is open.');
} finally {
  await stage.close();
}
