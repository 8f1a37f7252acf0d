import { expect, it } from 'vitest';
import { splitLadder } from '../../src/bans/ladder.ts';
import { splitPlayers } from '../../src/bans/player-list.ts';
import { steamId } from '../support/games/ids.ts';

const [A, B] = [steamId(1), steamId(2)];

it.each([
  [`${A}, ${B};192.0.2.0/24\n${A}  ${B},`, [A, B, '192.0.2.0/24', A, B]],
  ['<@1><@2> <@3>', ['<@1>', '<@2>', '<@3>']],
  ['name:Smith, John; Jr', ['name:Smith, John; Jr']],
  ['name:A B, Name:C', ['name:A B', 'Name:C']],
  [`${A} name:Bad Guy`, [A, 'name:Bad Guy']],
  [`name:Bad Guy, ${A} ${B}`, ['name:Bad Guy', A, B]],
  ['name:My name: Bob', ['name:My name: Bob']],
])('splits the players %j', (typed, expected) => {
  expect(splitPlayers(typed)).toEqual(expected);
});

it.each([
  ['1d, 7d, permanent', ['1d', '7d', 'permanent']],
  ['1d 7d perm', ['1d', '7d', 'perm']],
  ['3 days 2 weeks', ['3 days', '2 weeks']],
  ['1d 12h, 7d', ['1d 12h', '7d']],
  ['1d -> 7d > 1mo', ['1d', '7d', '1mo']],
  ['1d, then 7d then permanent', ['1d', '7d', 'permanent']],
])('splits the ladder %j', (typed, expected) => {
  expect(splitLadder(typed)).toEqual(expected);
});
