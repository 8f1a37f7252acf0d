import { it } from 'vitest';
import { banSteps } from './ban-steps.ts';
import { SERVERS } from './cast.ts';
import { discordSteps } from './discord-steps.ts';
import { expectKeptLists, expectLinks, expectRoles, expectWatches } from './invariants.ts';
import { memberSteps } from './member-steps.ts';
import { moderationSteps } from './moderation-steps.ts';
import { learnAdminEntries, serverSteps } from './server-steps.ts';
import { staffSteps } from './staff-steps.ts';
import { type Stage, setStage } from './stage.ts';
import { DEFAULT_STORIES, type Step, writeStory } from './stories.ts';

// A longer search: MODEL_STORIES=200 TEST_SEED=7 npm test -- test/model
const SEED = Number(process.env.TEST_SEED ?? 1);
const STORIES = Number(process.env.MODEL_STORIES ?? DEFAULT_STORIES);

const STEPS = {
  ...memberSteps,
  ...staffSteps,
  ...banSteps,
  ...moderationSteps,
  ...discordSteps,
  ...serverSteps,
  async finish(stage: Stage) {
    for (const server of SERVERS) await serverSteps.addServer(stage, { server });
    await serverSteps.fetch(stage);
    await stage.settle();
    await expectKeptLists(stage);
    await expectLinks(stage);
    await expectRoles(stage);
    await expectWatches(stage);
  },
};

const describeStep = ({ kind, ...fields }: Step) => `${kind} ${JSON.stringify(fields).replaceAll('"', '')}`;

const stories = Array.from({ length: STORIES }, (_, index) => ({ index, ...writeStory(SEED, index) }));

it.each(stories)(
  `keeps claims, power, others' bans and "synced" honest (seed ${SEED}, story %#, $game)`,
  { timeout: 180_000 },
  async ({ index, game, titles, steps }) => {
    const stage = await setStage(game);
    const told: string[] = [];
    for (const step of [...steps, { kind: 'finish' }]) {
      told.push(describeStep(step));
      stage.model.tick();
      try {
        await learnAdminEntries(stage);
        await STEPS[step.kind](stage, step);
      } catch (error) {
        error.message += `\n\nAt the last step of seed ${SEED}, story ${index} (${titles.join('; ')}):\n${told.join('\n')}`;
        throw error;
      }
    }
  },
);
