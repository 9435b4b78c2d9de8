import type { QualifiedName } from '../../base/names';
import type { DataType } from '../types';

/** The part of Db2 SQL that the data store runs, as plain data. Logical files are turned into it too. */
export type Expression =
  | { kind: 'number' | 'string' | 'hex'; text: string }
  | { kind: 'null' | 'default' }
  | { kind: 'column'; name: string; table?: string }
  | { kind: 'operator'; operator: string; operands: Expression[] }
  | {
      kind: 'call';
      name: string;
      operands: Expression[];
      distinct?: boolean;
      window?: { partition: Expression[]; order: Ordering[] };
    }
  | { kind: 'case'; branches: [condition: Expression, result: Expression][]; otherwise?: Expression }
  | { kind: 'cast'; value: Expression; type: DataType }
  | { kind: 'duration'; amount: Expression; unit: string }
  | { kind: 'in'; value: Expression; query: Query }
  | { kind: 'exists' | 'subquery'; query: Query };

export interface Ordering {
  value: Expression;
  descending: boolean;
}

export type SelectItem = { value: Expression; name?: string } | { all: true; table?: string };

export interface Source {
  from: QualifiedName | Query;
  alias?: string;
  columns?: string[];
  join: ',' | 'JOIN' | 'LEFT JOIN' | 'RIGHT JOIN' | 'FULL JOIN';
  on?: Expression;
  using?: string[];
}

export interface Select {
  distinct?: boolean;
  items: SelectItem[];
  sources: Source[];
  where?: Expression;
  groupBy?: Expression[];
  having?: Expression;
}

export interface Query {
  with?: { name: string; columns?: string[]; query: Query }[];
  first: Select;
  rest?: { operator: string; select: Select }[];
  order?: Ordering[];
  limit?: number;
  offset?: number;
}

export type Statement =
  | { kind: 'query'; query: Query }
  | { kind: 'insert'; file: QualifiedName; columns?: string[]; rows: Expression[][] | Query }
  | {
      kind: 'update';
      file: QualifiedName;
      alias?: string;
      assignments: [column: string, value: Expression][];
      where?: Expression;
    }
  | { kind: 'delete'; file: QualifiedName; alias?: string; where?: Expression };

export const operator = (name: string, ...operands: Expression[]): Expression => ({
  kind: 'operator',
  operator: name,
  operands,
});
export const call = (name: string, ...operands: Expression[]): Expression => ({ kind: 'call', name, operands });
export const column = (name: string, table?: string): Expression => ({ kind: 'column', name, table });
