/**
 * Keeps a spreadsheet from running a cell as a formula or rounding a long number, by putting an apostrophe
 * first. One set to split at semicolons or tabs starts a cell after those too, and after any line break.
 */

const CELL_START = String.raw`(^|[;\t\n])`;
const RISKY = String.raw`(?= *[=+\-@＝＋－＠]|'|\d{12})`;
const UNGUARDED = new RegExp(`${CELL_START}${RISKY}`, 'g');
const GUARDED = new RegExp(`${CELL_START}'${RISKY}`, 'g');

export function guardCell(text: string): string {
  return text.replace(/\r\n?/g, '\n').trim().replace(UNGUARDED, "$1'");
}

export function unguardCell(cell: string): string {
  return cell.includes("'") ? cell.replace(GUARDED, '$1') : cell;
}
