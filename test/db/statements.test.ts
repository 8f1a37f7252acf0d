import { sql } from 'kysely';
import { expect, it, onTestFinished } from 'vitest';
import { openEmbedded } from '../../src/db/embedded.ts';
import { createStorage } from '../support/database.ts';

async function open() {
  const storage = await createStorage(null);
  const database = await openEmbedded(storage.env.DATA_DIR);
  onTestFinished(() => database.close().then(storage.remove));
  return database.db;
}

it('gives back each kind of value as it was sent, in a reply of any length', async () => {
  const db = await open();
  const sent = {
    text: '\ufeffЧиты 🎮',
    empty: '',
    nothing: null,
    list: ['a"b', ''],
    at: new Date(),
    big: 2 ** 40,
  };
  const { rows } = await sql`
    select ${sent.text}::text as text, ${sent.empty}::text as empty, ${sent.nothing}::text as nothing,
      ${sent.list}::text[] as list, ${sent.at}::timestamptz as at, ${sent.big}::bigint as big
    from generate_series(1, 1000)
  `.execute(db);
  expect(rows).toEqual(Array(1000).fill(sent));
});

it('throws a failure with its code, and runs the same statement again afterwards', async () => {
  const db = await open();
  await sql`create table numbers (n int primary key)`.execute(db);
  const insert = (n: number) => sql`insert into numbers values (${n}), (${-n})`.execute(db);
  await insert(1);
  await expect(insert(1)).rejects.toMatchObject({ code: '23505' });
  await expect(sql`selct`.execute(db)).rejects.toMatchObject({ code: '42601' });
  expect((await insert(2)).numAffectedRows).toBe(2n);
});

it('keeps only so many statements, and prepares a forgotten one again', async () => {
  const db = await open();
  for (const n of [...Array(400).keys(), 0])
    expect((await sql`select ${sql.lit(n)} as n`.execute(db)).rows).toEqual([{ n }]);
  expect((await sql`select from pg_prepared_statements`.execute(db)).rows).toHaveLength(300);
});
