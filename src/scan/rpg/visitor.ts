/** A definition, from a fixed specification or its free-form equal. */
export interface Declaration {
  kind:
    'control' | 'file' | 'structure' | 'subfield' | 'standalone' | 'constant' | 'prototype' | 'interface' | 'procedure';
  name: string;
  /** In free-form spelling: a reader turns fixed columns into the keywords that mean the same. */
  keywords: string;
  line: number;
  /** The line itself, for a definition in fixed columns. */
  columns?: string;
}

/** A calculation in fixed columns. */
export interface Calculation {
  opcode: string;
  factor1: string;
  factor2: string;
  result: string;
  /** The line gives the result field its length, so the field is the program's own. */
  definesResult: boolean;
  /** The length that it gives, or 0. */
  resultLength: number;
  /** It runs only under an indicator. */
  conditioned: boolean;
  line: number;
}

/** What the readers of RPG III, fixed RPG IV and free RPG all report. */
export interface RpgVisitor {
  declaration(declaration: Declaration): void;
  calculation(calculation: Calculation): void;
  /** A free-form statement, or a calculation with an extended factor 2. */
  statement(text: string, line: number): void;
  sql(text: string, line: number): void;
}
