import pg from 'pg';

/** How a type's text is read from either database, so that both give the same. Our big integers all fit a number. */
export function parserFor(type: number): (text: string) => unknown {
  return type === pg.types.builtins.INT8 ? Number : pg.types.getTypeParser(type);
}
