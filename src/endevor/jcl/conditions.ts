import { ChangeError } from '../../base/error';

/** COND: a step is passed over if `code operator returnCode` holds for an earlier step. */
export interface Condition {
  code: number;
  operator: keyof typeof operators;
  /** Without it, any earlier step counts. */
  step?: string;
}

const operators = {
  GT: (a: number, b: number) => a > b,
  GE: (a: number, b: number) => a >= b,
  EQ: (a: number, b: number) => a === b,
  NE: (a: number, b: number) => a !== b,
  LT: (a: number, b: number) => a < b,
  LE: (a: number, b: number) => a <= b,
};

/** No step here ends abnormally, so EVEN adds nothing. */
export function readConditions(value: string): Condition[] {
  const test = /\((\d{1,4}),(GT|GE|EQ|NE|LT|LE)(?:,([\w#@$]+))?\)/g;
  const text = value.toUpperCase();
  if (!/^[(),]*$/.test(text.replace(test, '').replace(/\bEVEN\b/, '')))
    throw new ChangeError(
      'syntax',
      `COND=${value} cannot be read.`,
      'Write it as in COND=(4,LT) or COND=((4,LT,STEP1),(0,NE)).',
    );
  return [...text.matchAll(test)].map(([, code, operator, step]) => ({
    code: Number(code),
    operator: operator as Condition['operator'],
    step,
  }));
}

export function isBypassed(
  conditions: readonly Condition[],
  ended: readonly { step: string; returnCode: number }[],
): boolean {
  return conditions.some(({ code, operator, step }) =>
    ended.some((each) => (step ?? each.step) === each.step && operators[operator](code, each.returnCode)),
  );
}
