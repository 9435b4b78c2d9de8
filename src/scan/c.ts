import { foldName } from '../base/names';
import { compileTime, type Collector } from './collector';
import { scanEmbeddedSql } from './embedded-sql';
import type { Source } from './findings';

const commentOrLiteral = /\/\*|\/\/[^\n]*|"(?:[^"\\\n]|\\[^])*"?|'(?:[^'\\\n]|\\[^])*'?/g;
const token = /\n|"[^"\n]*"|[A-Za-z_$][\w$]*|[(){};=]/g;
const notFunctions = new Set(
  'if for while switch return sizeof defined catch void int char long short unsigned double float'.split(' '),
);
const hostHeaders =
  /^(recio|xxfdbk|xxcvt|xxdtaa|decimal|except|pointer|milib|bcd|le[a-z]{3,5}|mih\/\w+|q(us|mh|sy|p0|wc|db|ts|lg|ca|cm|sn|rc|le|jo|sp)\w*)\.h$/i;

export function scanC({ lines }: Source, collector: Collector): void {
  const code = withoutComments(lines.join('\n')).split('\n');
  let depth = 0;
  let continued = false;
  const body = code.map((text, index) => {
    const directive = /^\s*(?:#|\?\?=)\s*(\w+)\s*(.*)/s.exec(text);
    const skip = continued || directive !== null;
    continued = skip && text.endsWith('\\');
    if (directive?.[1]?.startsWith('if')) depth++;
    if (directive?.[1] === 'endif') depth--;
    collector.conditional = depth > 0;
    if (directive) preprocessor(directive[1] ?? '', directive[2] ?? '', index + 1, collector);
    return skip ? '' : text;
  });
  collector.conditional = false;
  const statements = body.join('\n');
  let [line, counted] = [1, 0];
  for (const found of statements.matchAll(/\bEXEC\s+SQL\b([^;]*)/gi)) {
    line += statements.slice(counted, found.index).split('\n').length - 1;
    counted = found.index;
    scanEmbeddedSql(found[1] ?? '', line, collector);
  }
  if (/\b(_Packed|_RFILE|_SYSPTR)\b/.test(statements)) collector.hostOnly('IBM i types');
  functions(statements, collector);
}

function preprocessor(name: string, rest: string, line: number, collector: Collector): void {
  if (name === 'include') {
    const [, bracket, header] = /^(["<])([^">]+)/.exec(rest) ?? [];
    if (header === undefined) return;
    if (hostHeaders.test(header)) collector.hostOnly(`the IBM i header ${header}`);
    collector.copy(header, line, bracket === '<' ? { optional: true } : {});
  } else if (name === 'pragma') {
    const [, pragma = '', operands = ''] = /^(mapinc|linkage|map)\s*\((.*)/s.exec(rest) ?? [];
    const [first = '', second = ''] = operands.split(',').map((operand) => operand.replace(/["\s)]/g, ''));
    if (pragma) collector.hostOnly(`#pragma ${pragma}`);
    if (pragma === 'mapinc') {
      collector.defines('*SRC', foldName(first.split('.')[0] ?? ''));
      collector.add('*FILE', second.split('(')[0] ?? '', 'REF', line, compileTime);
    } else if (pragma === 'linkage' && /^os$/i.test(second)) collector.add('*PGM', first, 'PGM-CALL', line);
  }
}

function withoutComments(text: string): string {
  let result = '';
  let at = 0;
  commentOrLiteral.lastIndex = 0;
  for (let found; (found = commentOrLiteral.exec(text)); at = commentOrLiteral.lastIndex) {
    result += text.slice(at, found.index);
    if (found[0] === '/*') {
      const close = text.indexOf('*/', found.index + 2);
      commentOrLiteral.lastIndex = close < 0 ? text.length : close + 2;
      result += ` ${text.slice(found.index, commentOrLiteral.lastIndex).replace(/[^\n]+/g, '')}`;
    } else if (found[0].startsWith('"')) {
      // Only a directive's strings name anything.
      const inDirective = /(^|\n)[ \t]*(#|\?\?=)[^\n]*$/.test(text.slice(Math.max(0, found.index - 200), found.index));
      result += inDirective ? found[0] : `""${found[0].replace(/[^\n]+/g, '')}`;
    } else if (found[0].startsWith("'")) result += /^'[\w %]*'$/.test(found[0]) ? found[0] : "' '";
  }
  return result + text.slice(at);
}

/** What the member defines for others, and what it calls without defining. */
function functions(text: string, collector: Collector): void {
  const defined = new Set<string>();
  const calls = new Map<string, number>();
  let [line, braces, parentheses] = [1, 0, 0];
  let [previous, candidate, isStatic] = ['', '', false];
  for (const [found] of text.matchAll(token)) {
    if (found === '\n') {
      line++;
      continue;
    }
    const afterName = /^[A-Za-z_$]/.test(previous) && !notFunctions.has(previous);
    if (found === '(') {
      if (afterName && braces > 0 && !calls.has(previous)) calls.set(previous, line);
      if (afterName && braces === 0 && parentheses === 0) candidate = previous;
      parentheses++;
    } else if (found === ')') parentheses = Math.max(0, parentheses - 1);
    else if (found === '{' && previous === '""') continue;
    else if (found === '{') {
      if (braces++ === 0 && previous === ')' && candidate) {
        defined.add(candidate);
        if (!isStatic && candidate !== 'main') collector.export(foldName(candidate));
      }
    } else if (found === '}') braces = Math.max(0, braces - 1);
    if (braces === 0 && found === 'static') isStatic = true;
    if (braces === 0 && (found === ';' || found === '}')) [candidate, isStatic] = ['', false];
    previous = found;
  }
  for (const [name, at] of calls)
    if (!defined.has(name)) collector.add('*PROCEDURE', name, 'BIND', at, { compileTime: true, optional: true });
  if (!defined.has('main')) collector.findings.role = defined.size > 0 || /=/.test(text) ? 'module' : 'fragment';
}
