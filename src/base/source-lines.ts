const recordLengths = [80, 92, 100, 112, 120, 132];
// eslint-disable-next-line no-control-regex -- end-of-file marks and the colour attributes of 5250 editors
const controls = /[\x01-\x08\x0b\x0c\x0e-\x1f\x7f-\xa0]/g;
const sequenceAndDate = /^(\d{12}|(?=.{5}\d) {0,5}\d{1,6}(?<=^.{6})(?: {5}0|\d{6})|\d{4}\.\d\d( |$))/;
const sequenceAtEnd = /^.{72}\d{8} *$/;

/** A member's lines as a compiler on the host would see them, however the file was saved. */
export function sourceLines(text: string): string[] {
  const plain = !/[^\n -~]/.test(text);
  const clean = plain ? text : text.replace(controls, (control) => (control === '\x1a' ? '' : ' '));
  let lines = plain ? text.split('\n') : clean.replace(/\r\r?\n|\r/g, '\n').split('\n');
  if (lines.length === 1 && text.includes('\x85')) return sourceLines(text.replaceAll('\x85', '\n'));
  if (lines.at(-1) === '') lines.pop();
  if (lines.length === 1) lines = fixedRecords(lines[0] ?? '');
  lines = withoutSequenceNumbers(lines);
  return !plain && clean.includes('\t') ? lines.map(expandTabs) : lines;
}

export function withoutSequenceNumbers(lines: string[]): string[] {
  const all = (pattern: RegExp): boolean => lines.every((line) => pattern.test(line) || line.trim() === '');
  if (all(sequenceAndDate)) return lines.map((line) => line.replace(sequenceAndDate, ''));
  return all(sequenceAtEnd) ? lines.map((line) => line.slice(0, 72)) : lines;
}

/** Splits text that has no line ends at the record length that leaves most records starting with text and ending in blanks. */
export function fixedRecords(text: string): string[] {
  let best = [text];
  let bestScore = 0;
  for (const length of recordLengths) {
    if (text.length % length !== 0 || text.length === length) continue;
    const records = Array.from({ length: text.length / length }, (_, index) =>
      text.slice(index * length, (index + 1) * length),
    );
    const share = (pattern: RegExp): number => records.filter((record) => pattern.test(record)).length / records.length;
    const ending = share(/( {3}|\d{4})$/);
    const score = ending + share(/^ {0,15}\S/);
    if (ending > 0.5 && score > bestScore) [best, bestScore] = [records, score];
  }
  return best;
}

function expandTabs(line: string): string {
  return line.split('\t').reduce((before, piece) => before + ' '.repeat(8 - (before.length % 8)) + piece);
}
