const recordLengths = [80, 92, 100, 112, 120, 132];
const sequenceAndDate = /^\d{12}/;

/** A member's lines as a compiler on the host would see them, however the file was saved. */
export function sourceLines(text: string): string[] {
  // eslint-disable-next-line no-control-regex -- end-of-file marks and the colour attributes of 5250 editors
  const clean = text.replace(/[\x01-\x08\x0b\x0c\x0e-\x1f\x7f-\xa0]/g, (control) => (control === '\x1a' ? '' : ' '));
  let lines = clean.split(/\r*\n|\r/);
  if (lines.length === 1 && text.includes('\x85')) return sourceLines(text.replaceAll('\x85', '\n'));
  if (lines.length === 1) lines = fixedRecords(clean);
  if (lines.at(-1) === '') lines.pop();
  if (lines.every((line) => sequenceAndDate.test(line) || line === '')) lines = lines.map((line) => line.slice(12));
  return clean.includes('\t') ? lines.map(expandTabs) : lines;
}

/** Splits text that has no line ends at the record length that leaves most records ending in blanks. */
function fixedRecords(text: string): string[] {
  let best = [text];
  let bestShare = 0.5;
  for (const length of recordLengths) {
    if (text.length % length !== 0 || text.length === length) continue;
    const records = Array.from({ length: text.length / length }, (_, index) =>
      text.slice(index * length, (index + 1) * length),
    );
    const share = records.filter((record) => /( {3}|\d{4})$/.test(record.slice(-4))).length / records.length;
    if (share > bestShare) [best, bestShare] = [records, share];
  }
  return best;
}

function expandTabs(line: string): string {
  return line.split('\t').reduce((before, piece) => before + ' '.repeat(8 - (before.length % 8)) + piece);
}
