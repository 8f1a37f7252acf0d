import { holdsId, looksLikeId } from '../id-cell.ts';
import { knownHeadings } from './headings.ts';
import { MAX_COLUMNS, type Row } from './shape.ts';

/**
 * Finds the header among a file's first rows, which for text come once for each way of splitting the line. It has
 * the most known headings; of equals, it is the widest and lowest. It is never a row that holds an id.
 */
export function pickHeader<Split extends Row & { delimiter?: string }>(
  rows: readonly Split[],
): (Split & { known: number }) | undefined {
  const idLines = new Set(rows.filter(({ cells }) => cells.some(holdsId)).map(({ line }) => line));
  const firstId = Math.min(...idLines);
  let best: { row: Split; known: number; score: number } | undefined;
  for (const row of rows) {
    const { line, cells, delimiter } = row;
    if (line > firstId && best && best.row.line < line && best.known > 1) break;
    if (idLines.has(line)) continue;
    const { known, namesPlayer } = knownHeadings(cells);
    const filled = cells.filter(Boolean).length;
    // Below an id, as in "Exported by <id>", only a clear header counts.
    if (line > firstId ? !(namesPlayer && known > 1) : filled < 2 && !namesPlayer) continue;
    const splitsRows = (): boolean =>
      rows.some(
        (below) =>
          below.line > line &&
          below.delimiter === delimiter &&
          below.cells.length > 1 &&
          below.cells.some(looksLikeId),
      );
    // A title can hold a comma too.
    if (!namesPlayer && known < 2 && ((known === 0 && cells[0]?.startsWith('#')) || !splitsRows())) continue;
    const score = known * MAX_COLUMNS + filled;
    const isLower = best && score === best.score && best.row.line < line && line < firstId;
    if (!best || score > best.score || isLower) best = { row, known, score };
  }
  return best && { ...best.row, known: best.known };
}
