export interface CobolToken {
  /** A word is in upper case. An `exec` token holds all between EXEC and END-EXEC. */
  kind: 'word' | 'string' | 'period' | 'exec' | 'symbol';
  text: string;
  /** A word as it was written, since copybooks are found by it on file systems that tell case apart. */
  written: string;
  line: number;
}

/** Free format is declared by a directive, or betrayed by code in the sequence and indicator areas. */
export function isFreeFormat(lines: readonly string[]): boolean {
  let balance = 0;
  for (const line of lines.slice(0, 500)) {
    const directive = /^.{0,12}(?:>>\s*source|\$\s*set\s+sourceformat).{0,20}?(free|fixed)/i.exec(line);
    if (directive) return directive[1]?.toUpperCase() === 'FREE';
    if (/^ {0,5}(\*>|(identification|id|data|procedure|environment) +division|program-id\.)/i.test(line)) return true;
    if (line.length > 7 && line.slice(6).trim() !== '')
      balance += /[ *\-/dD$]/.test(line[6] ?? '') && !/^ {0,4}\d\d +[a-z]/i.test(line.slice(0, 6)) ? -1 : 3;
  }
  return balance > 0;
}

/** The program text alone, line for line. What a line continues is moved up to where it began. */
function codeLines(lines: readonly string[]): string[] {
  if (isFreeFormat(lines)) return [...lines];
  const code: string[] = [];
  let open = 0;
  let previous = '';
  for (const line of lines) {
    const text = line.slice(7, 72);
    if (line[6] === '*' || line[6] === '/' || text.trim() === '') code.push('');
    else if (line[6] === '-' && code.length > 0) {
      const rest = text.trimStart();
      const inLiteral = /^['"]/.test(rest);
      const before = code[open] ?? '';
      code[open] = inLiteral ? before + ' '.repeat(65 - previous.length) + rest.slice(1) : before.trimEnd() + rest;
      code.push('');
      previous = text;
    } else [open, previous] = [code.push(text) - 1, text];
  }
  return code;
}

const token =
  /\n|\*>[^\n]*|==|'(?:[^'\n]|'')*'?|"(?:[^"\n]|"")*"?|\.(?!\S)|[\p{L}\d_$#@:-]+(?:\.[\p{L}\d_$#@:-]+)*|[()]/gu;
const execEnd = /END-EXEC/gi;

export function cobolTokens(lines: readonly string[]): CobolToken[] {
  const text = codeLines(lines).join('\n');
  const tokens: CobolToken[] = [];
  let line = 1;
  let unended = false;
  token.lastIndex = 0;
  for (let found; (found = token.exec(text)?.[0]) !== undefined;) {
    const add = (kind: CobolToken['kind'], content: string): unknown =>
      tokens.push({ kind, text: content, written: found ?? '', line });
    if (found === '\n') line++;
    else if (found.startsWith('*>')) continue;
    else if (found.startsWith("'") || found.startsWith('"')) add('string', found.slice(1, -1));
    else if (found === '.') add('period', found);
    else if (found === '(' || found === ')' || found === '==') add('symbol', found);
    else if (found.toUpperCase() === 'EXEC' && !unended) {
      execEnd.lastIndex = token.lastIndex;
      const end = execEnd.exec(text)?.index;
      unended = end === undefined;
      if (end === undefined) continue;
      const body = text.slice(token.lastIndex, end);
      add('exec', body.replace(/\*>[^\n]*/g, ''));
      line += body.split('\n').length - 1;
      token.lastIndex = execEnd.lastIndex;
    } else add('word', found.toUpperCase());
  }
  return tokens;
}
