import { inHostColumns } from '../host-columns';
import type { Directives } from './directives';
import { beginsData, columns, fileKeywords, FixedCalculation, FixedSql, type CalculationLayout } from './fixed-columns';
import type { RpgVisitor } from './visitor';

const layout: CalculationLayout = {
  indicators: [9, 17],
  factor1: [18, 27],
  factor2: [33, 42],
  result: [43, 48],
  length: [49, 51],
};

export function readRpg3(source: readonly string[], directives: Directives, visitor: RpgVisitor): void {
  const sql = new FixedSql(visitor);
  const lines = inHostColumns(source);
  for (let index = 0; index < lines.length; index++) {
    const text = lines[index] ?? '';
    const line = index + 1;
    if (beginsData(text)) break;
    if (text[6] === '*') continue;
    if (sql.open || text[6] === '/') {
      const code = text.slice(6, 74);
      if (sql.read(code, line) || (code.startsWith('/') && directives.read(code, line))) continue;
    }
    const form = text[5];
    if (form === 'C' || form === 'c') {
      const opcode = columns(text, 28, 32).toUpperCase();
      if (opcode) visitor.calculation(new FixedCalculation(opcode, line, text, layout));
    } else if (form === 'I' || form === 'i') readInput(text, line, visitor);
    else if ((form === 'F' || form === 'f') && columns(text, 7, 14)) readFile(text, line, visitor);
  }
  sql.flush();
}

function readFile(text: string, line: number, visitor: RpgVisitor): void {
  const device = columns(text, 40, 46);
  const implied = fileKeywords(columns(text, 15, 15), columns(text, 66, 66), columns(text, 19, 19), device);
  const routine = /^special$/i.test(device) ? `PGMNAME('${columns(text, 54, 59)}')` : '';
  visitor.declaration({ kind: 'file', name: columns(text, 7, 14), keywords: implied + routine, line });
}

function readInput(text: string, line: number, visitor: RpgVisitor): void {
  if (columns(text, 19, 20).toUpperCase() === 'DS') {
    const file = columns(text, 21, 30);
    const external = /e/i.test(columns(text, 17, 17)) ? (file ? `EXTNAME(${file})` : 'EXT') : '';
    const dataArea = /u/i.test(columns(text, 18, 18)) ? 'DTAARA(*AUTO)' : '';
    const keywords = `${external} ${dataArea}`;
    visitor.declaration({ kind: 'structure', name: columns(text, 7, 12), keywords, line, columns: text });
  } else if (/c/i.test(columns(text, 43, 43)) && columns(text, 53, 58)) {
    visitor.declaration({ kind: 'constant', name: columns(text, 53, 58), keywords: columns(text, 21, 42), line });
  }
}
