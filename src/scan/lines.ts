import { refuseNesting } from './limits';

export function lineEndsIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** Refuses text whose parentheses are nested too deep outside its quotes. `first` is the number of its first line. */
export function refuseParentheses(text: string, first: number): void {
  let [depth, line, quote] = [0, first, ''];
  for (const [mark] of text.matchAll(/['"()\n]/g)) {
    if (mark === '\n') [line, quote] = [line + 1, ''];
    else if (quote !== '') quote = mark === quote ? '' : quote;
    else if (mark === '(') refuseNesting(++depth, line);
    else if (mark === ')') depth = Math.max(0, depth - 1);
    else quote = mark;
  }
}
