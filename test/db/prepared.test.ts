import { AbortedTransactionError, sql } from 'kysely';
import { expect, it } from 'vitest';
import { createSite } from '../bin/site.ts';

it('behaves alike on both databases', async () => {
  const site = await createSite();
  await site.open(async ({ db }) => {
    const sent = {
      file: Buffer.from([0, 255, 92]),
      list: [null, 'NULL', 'a\\"', null],
      far: new Date(2 ** 48),
    };
    const echo = sql`select ${sent.file}::bytea as file, ${sent.list}::text[] as list, ${sent.far}::timestamptz as far`;
    expect((await echo.execute(db)).rows).toEqual([sent]);

    await sql`create table numbers as select 1 as n`.execute(db);
    const swallowing = db.transaction().execute(async (tx) => {
      await sql`insert into numbers values (2)`.execute(tx);
      await sql`select 1 / 0`.execute(tx).catch(() => {});
    });
    await expect(swallowing, 'a commit that stored nothing').rejects.toThrow(AbortedTransactionError);

    const read = async (on = db) => (await sql`select * from numbers where n > ${0}`.execute(on)).rows;
    await Promise.all([read(), read(), read()]);
    const undone = db.transaction().execute(async (tx) => {
      await sql`alter table numbers add column undone int`.execute(tx);
      expect(await read(tx)).toEqual([{ n: 1, undone: null }]);
      throw new Error('Undo it.');
    });
    await expect(undone).rejects.toThrow('Undo it.');
    expect(await db.transaction().execute(read)).toEqual([{ n: 1 }]);
    await sql`alter table numbers add column added int`.execute(db);
    const everywhere = await Promise.all([1, 2, 3].map(() => db.transaction().execute(read)));
    expect(everywhere.flat()).toEqual(Array(3).fill({ n: 1, added: null }));

    await db.connection().execute(async (one) => {
      for (let n = 0; n < 350; n++) await sql`select ${sql.lit(n)} + ${1}`.execute(one);
      const { rows } = await sql`select from pg_prepared_statements`.execute(one);
      expect(rows.length).toBeGreaterThan(0);
      expect(rows.length).toBeLessThanOrEqual(300);
    });
  });
});
