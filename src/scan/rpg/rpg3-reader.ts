import type { Directives } from './directives';
import { beginsData, columns, fileKeywords, FixedSql } from './fixed-columns';
import type { RpgVisitor } from './visitor';

export function readRpg3(lines: readonly string[], directives: Directives, visitor: RpgVisitor): void {
  const sql = new FixedSql(visitor);
  for (const [index, text] of lines.entries()) {
    const line = index + 1;
    if (beginsData(text)) break;
    if (text[6] === '*') continue;
    const code = text.slice(6, 74);
    if (sql.read(code, line) || (code.startsWith('/') && directives.read(code, line))) continue;
    const form = text[5]?.toUpperCase();
    if (form === 'F' && columns(text, 7, 14)) {
      const keywords = fileKeywords(columns(text, 15, 15), columns(text, 66, 66), columns(text, 19, 19));
      visitor.declaration({ kind: 'file', name: columns(text, 7, 14), keywords, line });
    } else if (form === 'I') readInput(text, line, visitor);
    else if (form === 'C' && columns(text, 28, 32)) {
      visitor.calculation({
        opcode: columns(text, 28, 32).toUpperCase(),
        factor1: columns(text, 18, 27),
        factor2: columns(text, 33, 42),
        result: columns(text, 43, 48),
        definesResult: columns(text, 49, 51) !== '',
        conditioned: columns(text, 9, 17) !== '',
        line,
      });
    }
  }
  sql.flush();
}

function readInput(text: string, line: number, visitor: RpgVisitor): void {
  if (columns(text, 19, 20).toUpperCase() === 'DS') {
    const file = columns(text, 21, 30);
    const external = /e/i.test(columns(text, 17, 17)) ? (file ? `EXTNAME(${file})` : 'EXT') : '';
    const dataArea = /u/i.test(columns(text, 18, 18)) ? 'DTAARA(*AUTO)' : '';
    visitor.declaration({ kind: 'structure', name: columns(text, 7, 12), keywords: `${external} ${dataArea}`, line });
  } else if (/c/i.test(columns(text, 43, 43)) && columns(text, 53, 58)) {
    visitor.declaration({ kind: 'constant', name: columns(text, 53, 58), keywords: columns(text, 21, 42), line });
  }
}
