import { expect } from 'vitest';
import { verify } from '../linking/helpers.ts';
import { DAY, steamId } from '../support/harness.ts';
import { idsOf, realId } from './cast.ts';
import { isRefusal, type Stage, simPlayer } from './stage.ts';

/** No ban's length is a multiple of this, so that none ends just as the story looks. */
const WAIT_DAYS = 8;

/** The player visits Squad, unless the list that it last fetched stops them at the door. */
export async function visit(stage: Stage, player: number, whileThere?: () => Promise<void>) {
  const { model, squad } = stage;
  if (model.removedServers.has('Squad') || !squad.join(simPlayer(player))) return;
  model.see(player);
  await stage.look('Squad');
  const isThere = () => squad.online.length > 0;
  expect(!isThere(), 'Rules 1 and 2: whether the player was kicked').toBe(model.keepsOut('Squad', player));
  if (isThere()) await whileThere?.();
  if (isThere()) squad.leave(steamId(player));
  await stage.look('Squad');
}

export const memberSteps = {
  async claim({ model, people }: Stage, { member, id }) {
    const isFree = (model.links.of(id)?.member ?? member) === member;
    const reply = await people[member].run('link', { id: realId(id) });
    expect(!isRefusal(reply), `Rule 1: the earlier claim wins. ${reply.plain}\n`).toBe(isFree);
    if (isFree) model.link(member, id, 'claim');
  },

  async verify({ model, people, steam }: Stage, { member, player }) {
    const [id] = idsOf(player);
    const held = model.links.of(id);
    const isFree = held?.how !== 'proof' || held.member === member;
    const page = await verify(steam, people[member], steamId(player));
    expect(page.ok, 'Rule 1: only a proof stops another').toBe(isFree);
    if (isFree) model.link(member, id, 'proof');
  },

  async unlink({ model, people }: Stage, { member }) {
    await people[member].run('unlink');
    for (const id of model.links.linkedBy(member)) model.unlink(id, member);
  },

  play: (stage: Stage, { player }) => visit(stage, player),

  async wait({ model, world }: Stage) {
    await world.advance(WAIT_DAYS * DAY);
    model.now += WAIT_DAYS;
  },
};
