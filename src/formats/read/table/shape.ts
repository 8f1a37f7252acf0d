export interface Row {
  line: number;
  cells: string[];
  /** When a quoted cell runs over several lines. */
  lastLine?: number;
  /** How a workbook sets the row apart. */
  marked?: 'hidden' | 'struck through';
}

/** Rows under headings, from CSV, JSON or a workbook. */
export interface Table {
  header: Row;
  rows: Row[];
  /** Whatever stands above the header. */
  title: string;
  /** Its cells were split from text, where a wrong separator shifts them. */
  delimited?: boolean;
}

export const MAX_COLUMNS = 500;
export const HEADER_WITHIN_LINES = 50;
