import Decimal from 'decimal.js';
import { ClSyntaxError, type Node } from './syntax';

export type Scalar = string | Decimal;

export interface ExpressionScope {
  variable(name: string, offset: number): Scalar;
  /** A field of the last command's result, for `%RESULT`. */
  result(field: string, offset: number): Scalar;
}

type Operator = (left: Scalar, right: Scalar, offset: number) => Scalar;

const Exact = Decimal.clone({ precision: 63 });
const logical = (truth: boolean): string => (truth ? '1' : '0');
const comparison =
  (holds: (order: number) => boolean): Operator =>
  (left, right, offset) =>
    logical(holds(compare(left, right, offset)));
const arithmetic =
  (method: 'plus' | 'minus' | 'times' | 'div'): Operator =>
  (left, right, offset) => {
    const result = toNumber(left, offset)[method](toNumber(right, offset));
    if (!result.isFinite()) throw new ClSyntaxError('This divides by zero', offset);
    return result;
  };

/** From the loosest binding to the tightest. */
const precedence: Record<string, Operator | undefined>[] = [
  { '*OR': (left, right, offset) => logical(isTrue(left, offset) || isTrue(right, offset)) },
  { '*AND': (left, right, offset) => logical(isTrue(left, offset) && isTrue(right, offset)) },
  {
    '*EQ': comparison((order) => order === 0),
    '*NE': comparison((order) => order !== 0),
    '*LT': comparison((order) => order < 0),
    '*LE': comparison((order) => order <= 0),
    '*GT': comparison((order) => order > 0),
    '*GE': comparison((order) => order >= 0),
  },
  {
    '*CAT': (left, right) => toText(left) + toText(right),
    '*BCAT': (left, right) => `${toText(left).trimEnd()} ${toText(right)}`,
    '*TCAT': (left, right) => toText(left).trimEnd() + toText(right),
  },
  { '+': arithmetic('plus'), '-': arithmetic('minus') },
  { '*': arithmetic('times'), '/': arithmetic('div') },
];

const symbols: Record<string, string | undefined> = {
  '|': '*OR',
  '&': '*AND',
  '=': '*EQ',
  '¬=': '*NE',
  '<': '*LT',
  '<=': '*LE',
  '>': '*GT',
  '>=': '*GE',
  '*NG': '*LE',
  '*NL': '*GE',
  '||': '*CAT',
  '|>': '*BCAT',
  '|<': '*TCAT',
  '¬': '*NOT',
};

function operatorName(node: Node | undefined): string {
  const text = node?.kind === 'word' ? node.text.toUpperCase() : '';
  return symbols[text] ?? text;
}

/** Whether a parameter's values are one expression, and not a list. */
export function isExpression(nodes: Node[]): boolean {
  const joins = (node: Node): boolean => precedence.some((level) => level[operatorName(node)] !== undefined);
  return (
    nodes.slice(1, -1).some(joins) && !nodes.some((node) => node.kind === 'list' && /^[A-Z]/.test(node.keyword ?? ''))
  );
}

export function toText(value: Scalar): string {
  return typeof value === 'string' ? value : value.toFixed();
}

export function toNumber(value: Scalar, offset: number): Decimal {
  if (typeof value !== 'string') return value;
  if (!/^[+-]?(\d+[.,]?\d*|[.,]\d+)$/.test(value.trim())) throw new ClSyntaxError(`'${value}' is not a number`, offset);
  return new Exact(value.trim().replace(',', '.'));
}

export function isTrue(value: Scalar, offset: number): boolean {
  if (value !== '0' && value !== '1') throw new ClSyntaxError('A condition is expected', offset);
  return value === '1';
}

function compare(left: Scalar, right: Scalar, offset: number): number {
  if (typeof left !== 'string' || typeof right !== 'string') return toNumber(left, offset).cmp(toNumber(right, offset));
  const [a, b] = [left.trimEnd(), right.trimEnd()];
  return a < b ? -1 : Number(a > b);
}

export function evaluate(nodes: Node[], scope: ExpressionScope, offset: number): Scalar {
  let next = 0;
  const binary = (depth: number): Scalar => {
    const level = precedence[depth];
    if (!level) return operand();
    let value = binary(depth + 1);
    for (let operator; (operator = level[operatorName(nodes[next])]);) {
      const at = nodes[next++]?.offset ?? offset;
      value = operator(value, binary(depth + 1), at);
    }
    return value;
  };
  const operand = (): Scalar => {
    const node = nodes[next++];
    if (!node) throw new ClSyntaxError('A value is missing', nodes.at(-1)?.offset ?? offset);
    if (operatorName(node) === '*NOT') return logical(!isTrue(operand(), node.offset));
    if (node.kind === 'list')
      return node.keyword
        ? builtIn(node.keyword, node.items, scope, node.offset)
        : evaluate(node.items, scope, node.offset);
    if (node.kind !== 'word') return node.text;
    if (/^&\w+$/.test(node.text)) return scope.variable(node.text.slice(1).toUpperCase(), node.offset);
    if (node.text.includes('&')) throw new ClSyntaxError('An operator needs a blank on each side', node.offset);
    return /^[+-]?[.,]?\d[\d.,]*$/.test(node.text) ? toNumber(node.text, node.offset) : node.text.toUpperCase();
  };
  const value = binary(0);
  const extra = nodes[next];
  if (extra) throw new ClSyntaxError('An operator is expected', extra.offset);
  return value;
}

function builtIn(name: string, items: Node[], scope: ExpressionScope, offset: number): Scalar {
  const argument = (index: number): Scalar => evaluate(items.slice(index, index + 1), scope, offset);
  switch (name) {
    case '%RESULT':
      return scope.result(toText(argument(0)), offset);
    case '%CHAR':
      return toText(argument(0));
    case '%TRIM':
      return toText(argument(0)).trim();
    case '%UPPER':
      return toText(argument(0)).toUpperCase();
    case '%SST':
    case '%SUBSTRING': {
      const start = toNumber(argument(1), offset).toNumber() - 1;
      return toText(argument(0)).slice(start, start + toNumber(argument(2), offset).toNumber());
    }
    default:
      throw new ClSyntaxError(`${name} is not one of %RESULT, %CHAR, %TRIM, %UPPER and %SST`, offset);
  }
}
