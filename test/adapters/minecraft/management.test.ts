import tls from 'node:tls';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { newAuthority, selfSigned } from '../../support/games/minecraft/certificate.ts';
import { minecraftUuid } from '../../support/games/mojang.ts';
import { ENDING, minecraft, startMinecraft } from './harness.ts';

const PLAIN = { console: 'management-plain' } as const;

describe('the management protocol', () => {
  it.each(['management', 'management-plain'] as const)(
    'keeps a ban to the second over %s',
    async (console) => {
      const { sim, bans, order, events } = await minecraft({ console });
      const ann = sim.person(1, 'Ann');
      const until = new Date('2040-01-01T00:00:07Z');
      expect((await bans.applyBan({ ...order(ann, '@a"'), until })).storedIds).toEqual([sim.idOf(ann)]);
      expect(await bans.list()).toMatchObject([
        { id: sim.idOf(ann), name: 'Ann', until, reason: `@a"${ENDING}` },
      ]);
      expect(await bans.removeBan(sim.idOf(ann))).toEqual({ ok: true });
      expect([sim.bannedIds(), events]).toEqual([[], []]);
    },
  );

  it("reports others' bans, and arrivals", async () => {
    const { sim, bans, events, online } = await minecraft(PLAIN);
    sim.banInGame(sim.person(1), 'theft');
    sim.join(sim.person(2));
    await bans.list();
    expect(events).toEqual([{ kind: 'bans_changed' }, { kind: 'joined', player: online(sim.person(2)) }]);
  });

  it("notices the players that Mojang's limit dropped from a big batch", async () => {
    const { sim, bans, order } = await minecraft(PLAIN);
    sim.mojang.limit = 70;
    const orders = Array.from({ length: 120 }, (_, n) => order(sim.person(n), '\u{10ffff}'.repeat(300)));
    const outcomes = await bans.applyBans(orders);
    expect(orders.filter((_order, n) => outcomes[n]?.ok).map(({ id }) => id.value)).toEqual(sim.bannedIds());
    expect(outcomes.filter(({ error }) => error?.includes('skipped'))).toHaveLength(50);
  });

  it('does not call a skipped removal or change done', async () => {
    const { sim, bans, order, whitelist } = await minecraft({ ...PLAIN, onlineMode: false });
    const ann = sim.person(1, 'Ann');
    sim.banInGame(ann, 'theft');
    sim.setSlotInGame(ann, true);
    sim.userCache.clear();
    const id = sim.idOf(ann);
    for (const outcome of [
      await bans.removeBan(id),
      await bans.applyBan(order(ann)),
      ...(await whitelist.remove([id])),
    ])
      expect(outcome.error).toContain('only for a month');
  });

  it.each([true, false])(
    'lifts a ban on an offline player whom the server has forgotten, or says how (Paper: %s)',
    async (paper) => {
      const { sim, bans } = await minecraft({ ...PLAIN, onlineMode: false, paper });
      const [ann, bo, namesake] = ['Ann', 'Bo', 'bo'].map((name, n) => sim.person(n, name));
      for (const player of [ann, bo, namesake]) sim.banInGame(player, 'theft');
      sim.userCache.clear();
      const outcomes = await bans.removeBans([ann, bo].map(sim.idOf));
      expect(outcomes.map(({ ok }) => ok)).toEqual([paper, false]);
      expect(outcomes[1]?.error).toContain('Remove it from banned-players.json');
      expect(sim.bannedIds()).toEqual([...(paper ? [] : [ann.uuid]), bo.uuid, namesake.uuid]);
    },
  );

  it("puts back operators' bans with their whole reasons, however long", async () => {
    const { sim, bans } = await minecraft(PLAIN);
    const reason = `§cRead the rules:\n${'é'.repeat(9000)}`;
    const players = [1, 2, 3, 4, 5].map((n) => sim.person(n));
    await bans.applyBans(
      players.map((player) => ({ id: sim.idOf(player), reason, until: null, untilText: '' })),
    );
    expect(players.map((player) => sim.banOn(player)?.reason === reason)).toEqual(players.map(() => true));
  });

  it('lists an expired ban that vanilla still acts on', async () => {
    const { sim, bans, order, clock } = await minecraft(PLAIN);
    await bans.applyBan({ ...order(sim.person(1)), until: new Date(clock.now().getTime() + 60_000) });
    clock.advance(120_000);
    expect(await bans.list()).toHaveLength(1);
  });

  it.each([false, true])('passes on an error (inside the result: %s)', async (wrapsErrors) => {
    const { sim, bans, order } = await minecraft(PLAIN);
    sim.management.wrapsErrors = wrapsErrors;
    sim.management.broken.add('bans/add').add('bans');
    expect((await bans.applyBan(order(sim.person(1)))).error).toBe('The server answered: Internal error');
    await expect(bans.list()).rejects.toThrow('refused to give its bans');
  });

  it('says when the whitelist is off, and when the server is in offline mode', async () => {
    const { sim, whitelist, connection } = await minecraft({ ...PLAIN, onlineMode: false });
    expect((await whitelist.describe()).warning).toContain('turned off');
    sim.whitelistOn = true;
    expect(await whitelist.describe()).toEqual({});
    sim.whitelistOn = false;
    sim.join(sim.person(1));
    await connection.listPlayers();
    expect(connection.warnings?.()[0]).toContain('offline mode');
  });

  it.each([
    { onlineMode: false, paper: false },
    { onlineMode: false, paper: true },
    { onlineMode: true, paper: false },
  ])('tells the mode of an empty server, and leaves its list as it was: %o', async (options) => {
    const { sim, connection, events } = await minecraft({ ...PLAIN, ...options });
    expect(await connection.describe()).toBe(
      `Minecraft 1.21.9${options.onlineMode ? '' : ', in offline mode'}`,
    );
    expect(connection.warnings?.()).toHaveLength(options.onlineMode ? 0 : 1);
    expect([sim.bans.size, events]).toEqual([0, []]);
  });

  it("goes by a player's UUID behind a proxy that checks accounts", async () => {
    const { sim, connection } = await minecraft({ ...PLAIN, onlineMode: false, paper: true });
    await connection.describe();
    sim.join({ name: 'Ann', uuid: minecraftUuid(1) });
    expect([await connection.describe(), connection.warnings?.()]).toEqual(['Minecraft 1.21.9', []]);
  });
});

describe('connecting to the management port', () => {
  it('pins a self-signed certificate, and sends no secret to another', async () => {
    const { sim, connect } = await startMinecraft({ console: 'management' });
    const { pins } = await connect();
    expect(pins).toEqual({ fingerprint: sim.management.certificate.fingerprint });
    const options = { ...sim.serverOptions, ...pins };
    await connect({ options });
    sim.management.certificate = selfSigned();
    const message = expect.stringContaining(`fingerprint:${sim.management.certificate.fingerprint}`);
    await expect(connect({ options })).rejects.toMatchObject({ kind: 'certificate', message });
    await expect(connect({ options: { ...options, fingerprint: 'authority' } })).rejects.toThrow(
      'has changed',
    );
    expect(sim.logins).toBe(2);
  });

  it("accepts a trusted authority's renewals, but not one that has expired or is for another host", async () => {
    const authority = newAuthority();
    const create = tls.createSecureContext;
    const trust = vi
      .spyOn(tls, 'createSecureContext')
      .mockImplementation((options) => create({ ...options, ca: authority.cert }));
    onTestFinished(() => trust.mockRestore());
    const { sim, connect } = await startMinecraft({ console: 'management' });
    const hostName = 'blocks.example';
    const connectTo = (certificate: typeof sim.management.certificate, pins = {}) => {
      sim.management.certificate = certificate;
      return connect({ hostName, options: { ...sim.serverOptions, ...pins } });
    };
    const { pins } = await connectTo(authority.issue(hostName));
    expect(pins).toEqual({ fingerprint: 'authority' });
    await connectTo(authority.issue(hostName), pins);
    for (const [certificate, why] of [
      [authority.issue(hostName, '210101'), 'CERT_HAS_EXPIRED'],
      [authority.issue('other.example'), 'ALTNAME_INVALID'],
      [newAuthority().issue(hostName), 'secret was not sent'],
    ] as const)
      await expect(connectTo(certificate, pins)).rejects.toThrow(why);
    await expect(
      connectTo(authority.issue(hostName), { fingerprint: selfSigned().fingerprint }),
    ).rejects.toThrow('fingerprint:authority');
    expect(sim.logins).toBe(2);
  });

  it.each([
    ['management', 'management-plain', 'choose console:management.'],
    ['management-plain', 'management', 'choose console:management-plain.'],
    ['rcon', 'management', 'does not answer like'],
    ['management', 'rcon', 'does not answer like'],
  ] as const)('says what to check when %s is taken for %s', async (real, chosen, advice) => {
    const { connect } = await startMinecraft({ console: real });
    await expect(connect({ options: { console: chosen } })).rejects.toThrow(advice);
  });

  it('tells a wrong secret from a server that is starting, and notices one that stops', async () => {
    const { sim, connect } = await startMinecraft({ console: 'management' });
    for (const password of ['wrong', 'line\r\nbreak'])
      await expect(connect({ password })).rejects.toMatchObject({ kind: 'password' });
    const { closed } = await connect();
    sim.management.starting = true;
    await expect(connect()).rejects.toThrow('still starting');
    await sim.down();
    expect(await closed).toMatchObject({ kind: 'closed' });
    await expect(connect()).rejects.toMatchObject({ kind: 'refused' });
  });
});
