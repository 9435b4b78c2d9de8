import { ChangeError } from '../../base/error';

/** The steps that have run, with their return codes. */
export type Ended = readonly { step: string; returnCode: number }[];
export type Test = (ended: Ended) => boolean;

const comparisons: Record<string, ((left: number, right: number) => boolean) | undefined> = {
  GT: (left, right) => left > right,
  GE: (left, right) => left >= right,
  EQ: (left, right) => left === right,
  NE: (left, right) => left !== right,
  LT: (left, right) => left < right,
  LE: (left, right) => left <= right,
};

/** The other spellings of IF's operators. */
const spellings: Record<string, string | undefined> = {
  '>': 'GT',
  '>=': 'GE',
  '=': 'EQ',
  '¬=': 'NE',
  '<': 'LT',
  '<=': 'LE',
  '¬>': 'LE',
  NG: 'LE',
  '¬<': 'GE',
  NL: 'GE',
  '&': 'AND',
  '|': 'OR',
  '¬': 'NOT',
};

function requireEarlier(step: string | undefined, earlier: readonly string[]): void {
  if (step !== undefined && !earlier.includes(step))
    throw new ChangeError('syntax', `${step} is no earlier step of the job.`, 'Correct its name.');
}

/**
 * Whether COND passes over a step: `code operator returnCode` holds for an earlier one. No step ends abnormally here,
 * so EVEN adds nothing.
 */
export function readCond(value: string, earlier: readonly string[]): Test {
  const [text, pattern] = [value.toUpperCase(), /\((\d{1,4}),(GT|GE|EQ|NE|LT|LE)(?:,([\w#@$]+))?\)/g];
  if (!/^[(),]*$/.test(text.replace(pattern, '').replace(/\bEVEN\b/, '')))
    throw new ChangeError(
      'syntax',
      `COND=${value} cannot be read.`,
      'Write it as in COND=(4,LT) or COND=((4,LT,STEP1),(0,NE)).',
    );
  const tests = [...text.matchAll(pattern)];
  for (const [, , , step] of tests) requireEarlier(step, earlier);
  return (ended) =>
    tests.some(([, code, operator = '', step]) =>
      ended.some((each) => (step ?? each.step) === each.step && comparisons[operator]?.(Number(code), each.returnCode)),
    );
}

/**
 * Reads what follows IF. AND and OR bind alike, from the left, and nothing is true of the RC of a step that did not
 * run.
 */
export function readIf(text: string, earlier: readonly string[]): Test {
  const words =
    text
      .toUpperCase()
      .replaceAll('^', '¬')
      .slice(0, 256)
      .match(/[\w#@$.]+|[<>¬]=|¬[<>]|\S/g) ?? [];
  const tokens = words.map((word) => spellings[word] ?? word);
  const accept = (token: string): boolean => tokens[0] === token && tokens.shift() !== undefined;
  const unreadable = (): ChangeError =>
    new ChangeError(
      'syntax',
      'The condition of the IF cannot be read.',
      'Write it on one line, as in IF (STEP1.RC <= 4 & STEP2.RUN) THEN',
    );

  const term = (): Test => {
    if (accept('NOT')) {
      const negated = term();
      return (ended) => !negated(ended);
    }
    if (accept('(')) return expression(')');
    const [, step, subject] = /^(?:([\w#@$]+)\.)?(RC|RUN|ABEND)$/.exec(tokens.shift() ?? '') ?? [];
    requireEarlier(step, earlier);
    const among = (ended: Ended): number[] =>
      ended.filter((each) => (step ?? each.step) === each.step).map(({ returnCode }) => returnCode);
    if (subject === 'RC') {
      const [compare, code = ''] = [comparisons[tokens.shift() ?? ''], tokens.shift()];
      if (!compare || !/^\d+$/.test(code)) throw unreadable();
      return (ended) =>
        (step === undefined || among(ended).length > 0) && compare(Math.max(0, ...among(ended)), Number(code));
    }
    const wanted = accept('EQ') ? tokens.shift() : 'TRUE';
    if (subject === undefined || (wanted !== 'TRUE' && wanted !== 'FALSE')) throw unreadable();
    return (ended) => (subject === 'RUN' && among(ended).length > 0) === (wanted === 'TRUE');
  };

  const expression = (closer: string): Test => {
    let test = term();
    while (!accept(closer)) {
      const both = accept('AND');
      if (!both && !accept('OR')) throw unreadable();
      const [left, right] = [test, term()];
      test = (ended) => (both ? left(ended) && right(ended) : left(ended) || right(ended));
    }
    return test;
  };
  return expression('THEN');
}
