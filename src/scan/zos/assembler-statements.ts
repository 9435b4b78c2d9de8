import { foldName } from '../../base/names';
import { refuseNesting } from '../limits';

export interface AssemblerOperand {
  text: string;
  line: number;
}

export interface AssemblerStatement {
  label: string;
  operation: string;
  operands: AssemblerOperand[];
  /** All after the operation, line for line, for the statements that a translator reads. */
  rest: string[];
  line: number;
}

/** An attribute such as L'FIELD has a quote that opens nothing. */
const piece = /(?<![\w$#@&])[LTKNDISO]'(?=[a-z$#@&*=_])|[ ,'()]|[\w$#@&]+|[^ ,'()\w$#@&]+/gi;

export function* assemblerStatements(lines: readonly string[]): Generator<AssemblerStatement> {
  for (let at = 0; at < lines.length; at++) {
    const line = at + 1;
    const first = (lines[at] ?? '').slice(0, 71);
    const head = /^(?!\.?\*)(\S*) +(\S+) */.exec(first);
    if (!head) continue;
    const [label, operation] = [foldName(head[1] ?? ''), foldName(head[2] ?? '')];
    const rest = [first.slice(head[0].length)];
    // A remark that strays into column 72 continues nothing, which the next line's indentation shows.
    const indent = operation === 'EXEC' ? /^ / : /^ {15}/;
    while (/\S/.test(lines[at]?.[71] ?? '') && indent.test(lines[at + 1] ?? ''))
      rest.push((lines[++at] ?? '').slice(operation === 'EXEC' ? 1 : 15, 71));
    yield { label, operation, operands: operandsOf(rest, line), rest, line };
  }
}

function operandsOf(fields: string[], first: number): AssemblerOperand[] {
  const operands: AssemblerOperand[] = [];
  let current: AssemblerOperand | undefined;
  let [depth, quoted, last] = [0, false, ','];
  for (const [index, field] of fields.entries()) {
    for (const [found] of (quoted || last !== ',' ? field : field.trimStart()).matchAll(piece)) {
      if (found === ' ' && !quoted) {
        if (last === ',') break;
        return operands;
      }
      last = found;
      if (found === "'" || (quoted && found.endsWith("'"))) quoted = !quoted;
      else if (found === '(' && !quoted) refuseNesting(++depth, first + index);
      else if (found === ')' && !quoted) depth = Math.max(0, depth - 1);
      if (!current) operands.push((current = { text: '', line: first + index }));
      if (found === ',' && !quoted && depth === 0) current = undefined;
      else current.text += found;
    }
  }
  return operands;
}
