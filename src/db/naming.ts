// Names are camelCase in our code and snake_case in SQL. Kysely's own plugin for this copies each query's whole tree,
// and works out each key again for each row, which together take as long as the rest of its work.
import {
  type CompiledQuery,
  type IdentifierNode,
  type KyselyPlugin,
  PostgresQueryCompiler,
  type QueryId,
  type RootOperationNode,
} from 'kysely';

export const snakeCase = remembered((name) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`));
const camelCase = remembered((name) => name.replace(/_(.)/g, (_match, next: string) => next.toUpperCase()));

function remembered(convert: (name: string) => string): (name: string) => string {
  const known = new Map<string, string>();
  return (name) => {
    const converted = known.get(name) ?? convert(name);
    if (!known.has(name)) known.set(name, converted);
    return converted;
  };
}

/** A query that is made `withoutPlugins` is not among these, and keeps its names as they are. */
const inCamelCase = new WeakSet<RootOperationNode>();

export const camelCaseNames: KyselyPlugin = {
  transformQuery({ node }) {
    inCamelCase.add(node);
    return node;
  },
  async transformResult({ result }) {
    const keys = Object.keys(result.rows[0] ?? {}).map((key) => [key, camelCase(key)] as const);
    const rows = result.rows.map((row) => {
      const renamed: Record<string, unknown> = {};
      for (const [key, name] of keys) renamed[name] = row[key];
      return renamed;
    });
    return { ...result, rows };
  },
};

export class SnakeCaseCompiler extends PostgresQueryCompiler {
  #converts = false;

  override compileQuery(node: RootOperationNode, queryId: QueryId): CompiledQuery {
    this.#converts = inCamelCase.has(node);
    return super.compileQuery(node, queryId);
  }

  protected override compileUnwrappedIdentifier({ name }: IdentifierNode): void {
    this.append(this.sanitizeIdentifier(this.#converts ? snakeCase(name) : name));
  }
}
