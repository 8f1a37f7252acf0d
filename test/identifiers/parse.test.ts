import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  formatIdentifier,
  IDENTIFIER_TYPES,
  parseIdentifier,
  parseTyped,
} from '../../src/identifiers/parse.ts';
import { identifiers } from '../formats/arbitraries.ts';

const STEAM = '76561198000000402';
const EOS = '0002aaaaaaaaaaaaaaaaaaaaaaaaaa66';

describe('naming a player', () => {
  it.each([
    [STEAM, 'steam_id', STEAM],
    [`\u200e ${STEAM}\u200b\u00a0`, 'steam_id', STEAM],
    ['STEAM_0:0:19867337', 'steam_id', STEAM],
    ['steam_1:0:19867337', 'steam_id', STEAM],
    ['[U:1:39734674]', 'steam_id', STEAM],
    ['U:1:39734674', 'steam_id', STEAM],
    [`Steam_${STEAM}`, 'steam_id', STEAM],
    [`steamcommunity.com/profiles/${STEAM}`, 'steam_id', STEAM],
    [`<https://www.steamcommunity.com/profiles/${STEAM}/games?tab=all>`, 'steam_id', STEAM],
    ['http://steamcommunity.com/profiles/%5BU:1:39734674%5D', 'steam_id', STEAM],
    [EOS.toUpperCase(), 'eos_id', EOS],
    [`EOS_${EOS}`, 'eos_id', EOS],
    ['XBL_00A1B2', 'xbl_id', '00A1B2'],
    ['psn_1234', 'psn_id', '1234'],
    ['PlayFab_a1b2', 'playfab_id', 'A1B2'],
    ['200000000000000001', 'discord_id', '200000000000000001'],
    ['<@!200000000000000001>', 'discord_id', '200000000000000001'],
    ['<@765611980000000011>', 'discord_id', '765611980000000011'],
    ['192.0.2.77/24', 'ip', '192.0.2.0/24'],
    ['2001:DB8:0:0::1', 'ip', '2001:db8::1'],
    ['Name: [TAG] Some One ', 'name', '[TAG] Some One'],
  ])('reads %j', (text, type, value) => {
    expect(parseIdentifier(text)).toEqual({ ok: true, identifier: { type, value } });
  });

  it.each([
    ['7656119800000040', '16 digits'],
    ['765611980000004021', '18 digits'],
    ['76561197960265728', "not a player's Steam ID"],
    ['76569999999999999', "not a player's Steam ID"],
    ['103582791429521409', "not a player's Steam ID"],
    ['[g:1:4]', "not a player's Steam ID"],
    ['STEAM_0:1:9999999999', "not a player's Steam ID"],
    [`https://example.com/steamcommunity.com/profiles/${STEAM}`, "not a player's Steam ID"],
    ['7,65612E+16', 'spreadsheet'],
    ['7.65612e16', 'spreadsheet'],
    ['EOS_0002', 'not an EOS id'],
    ['XBL_a" b', 'not an Xbox id'],
    ['<@&200000000000000001>', 'not a Discord user'],
    ['192.0.2.010', 'not an address'],
    ['name:one\ntwo', 'one line'],
    ['name:', 'No player'],
    ['Some One', 'name:'],
  ])('says what is wrong with %j', (text, words) => {
    expect(parseIdentifier(text)).toEqual({ ok: false, problem: expect.stringContaining(words) });
  });

  it('hands over the name in a custom profile address', () => {
    expect(parseIdentifier('https://steamcommunity.com/id/some_one/')).toMatchObject({
      ok: false,
      vanity: 'some_one',
    });
  });

  it('keeps to the type that is given', () => {
    expect(parseTyped('name', STEAM)).toEqual({ ok: true, identifier: { type: 'name', value: STEAM } });
    expect(parseTyped('steam_id', EOS).ok).toBe(false);
  });

  it('reads back what it formats', () => {
    const property = fc.property(identifiers, (identifier) => {
      expect(parseIdentifier(formatIdentifier(identifier))).toEqual({ ok: true, identifier });
      expect(parseTyped(identifier.type, identifier.value)).toEqual({ ok: true, identifier });
    });
    fc.assert(property, { numRuns: 1000 });
  });

  it('answers any text with an identifier or a sentence', () => {
    const text = fc.oneof(fc.string({ unit: 'binary' }), fc.stringMatching(/^[\d:./[\]a-fU<@>]{0,40}$/));
    const property = fc.property(text, fc.constantFrom(...IDENTIFIER_TYPES), (value, type) => {
      for (const parsed of [parseIdentifier(value), parseTyped(type, value)]) {
        expect(parsed.ok ? parsed.identifier.value : parsed.problem).not.toBe('');
      }
    });
    fc.assert(property, { numRuns: 2000 });
  });
});
