import { it } from 'vitest';
import { banSteps } from './ban-steps.ts';
import { expectLinks, expectSevenDaysLists } from './invariants.ts';
import { memberSteps } from './member-steps.ts';
import { serverSteps } from './server-steps.ts';
import { staffSteps } from './staff-steps.ts';
import { type Stage, setStage } from './stage.ts';
import { STORIES_A_ROUND, type Step, writeStory } from './stories.ts';

// A longer search: MODEL_STORIES=200 TEST_SEED=7 npm test -- test/model
const SEED = Number(process.env.TEST_SEED ?? 1);
const STORIES = Number(process.env.MODEL_STORIES ?? STORIES_A_ROUND);

const STEPS = {
  ...memberSteps,
  ...staffSteps,
  ...banSteps,
  ...serverSteps,
  async finish(stage: Stage) {
    for (const game of Object.keys(stage.sims)) await serverSteps.addServer(stage, { game });
    await serverSteps.fetch(stage);
    await stage.settle();
    await expectSevenDaysLists(stage);
    await expectLinks(stage);
  },
};

const describeStep = ({ kind, ...fields }: Step) => `${kind} ${JSON.stringify(fields).replaceAll('"', '')}`;

const stories = Array.from({ length: STORIES }, (_, index) => ({ index, ...writeStory(SEED, index) }));

it.each(stories)(
  `keeps claims, power, others' bans and "synced" honest (seed ${SEED}, story $index)`,
  { timeout: 180_000 },
  async ({ index, titles, steps }) => {
    const stage = await setStage();
    const told: string[] = [];
    for (const step of [...steps, { kind: 'finish' }]) {
      told.push(describeStep(step));
      stage.model.tick();
      try {
        await STEPS[step.kind](stage, step);
      } catch (error) {
        error.message += `\n\nAt the last step of seed ${SEED}, story ${index} (${titles.join('; ')}):\n${told.join('\n')}`;
        throw error;
      }
    }
  },
);
