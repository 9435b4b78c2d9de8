/** How far into a member its first statement is looked for. */
const MOST_LINES = 400;

const anyComment = /^\s*(\/\/(\s|$|[^\w*$#@])|--|\.\*|\*>)|^.{5}[a-z ]?\*|^\*|^\/\/\*/i;

/** The lines that are not blank or, in any language, a comment. */
function codeOf(lines: readonly string[]): string[] {
  const text = lines
    .slice(0, MOST_LINES)
    .map((line) => line.slice(0, 200))
    .filter((line) => !/^\s*\*\*free/i.test(line) && !(anyComment.test(line) && !/\/\*|\*\//.test(line)))
    .join('\n');
  return text
    .replace(/^\/\/\*.*/gm, '')
    .replace(/(?<=^|\s)\/\*[^]*?(\*\/|$(?![^]))/gm, '')
    .split('\n')
    .filter((line) => line.trim() !== '' && !anyComment.test(line));
}

/** What a member's first statement says that it is. Prose that only quotes some code does not begin with it. */
const openings: [sourceType: string, pattern: RegExp][] = [
  ['PROC', /^\/\/\S* +PROC\b/],
  ['JCL', /^\/\/\S* +(JOB|EXEC|JCLLIB|SET)\b/],
  ['CBL', /^(.{6} )?\s*((ID|IDENTIFICATION) +DIVISION|(PROCESS|CBL) +[A-Z]+[(,\s.]|PROGRAM-ID\.)/i],
  ['CPY', /^(.{6} )?\s*\d\d +[A-Z][\w-]*(\s*\.\s*$|\s+(PIC|PICTURE|REDEFINES|OCCURS)\b)/i],
  ['CLLE', /^\s*(\w+:\s*)?(PGM(\s*$|\s*\+|\s+PARM\s*\(|\s*\(?\s*&)|DCLF?\s+(VAR\(|FILE\(|&))/i],
  ['CMD', /^\s*(\w+:\s*)?CMD(\s*$|\s*\+|\s+(PROMPT|PMTFILE|HLPID|MSGF|TEXT|MODE|ALLOW|VLDCKR)\s*\(|\s+\(?')/i],
  ['BND', /^\s*STRPGMEXP\b/i],
  ['RPGLE', /^(.{5} )?\s*(ctl-opt\b|dcl-(f|s|c|ds|pr|pi|proc)\s|\/(free\s*$|if\s+(not\s+)?defined))/i],
  [
    'SQL',
    /^\s*(CREATE\s+(OR\s+REPLACE\s+)?(UNIQUE\s+)?(TABLE|VIEW|INDEX|PROCEDURE|FUNCTION|TRIGGER|SEQUENCE|ALIAS)\s|DROP\s+(TABLE|VIEW|INDEX|PROCEDURE|FUNCTION)\s|SET\s+(CURRENT\s+)?(SCHEMA|PATH)\b)/i,
  ],
  ['PNLGRP', /^:(PNLGRP|HELP\s+NAME)\b/i],
  ['PLI', /^\s*([*%]PROCESS\b|\w+:\s*(PROC|PROCEDURE|PACKAGE)\b.*(;|OPTIONS))/i],
  ['BMS', /^\S* +DFHMSD\b/],
  ['ASM', /^\S* +(CSECT|RSECT|START +\d+|TITLE +'.*')(\s|$)/],
  ['C', /^\s*#\s*include\s*[<"]\S+\.h[>"]/],
];

/** The source type that a member's text shows, if it clearly shows one. `DDS` and `SQL` are each a family of types. */
export function recognize(lines: readonly string[]): string | undefined {
  if (/^\s*\*\*free\s*$/i.test(lines.find((line) => line.trim() !== '') ?? '')) return 'RPGLE';
  const code = codeOf(lines);
  return fixedForm(code) ?? openings.find(([, pattern]) => pattern.test(code[0] ?? ''))?.[0];
}

/** DDS and fixed RPG have a form type in column 6. Whatever is before it is a sequence number or a tag. */
function fixedForm(code: readonly string[]): string | undefined {
  const end = code.findIndex((line) => /^ {5,}(\/free|dcl-|ctl-opt)/i.test(line));
  const sample = code.slice(0, end < 0 ? 60 : Math.min(end, 60)).filter((line) => !/^.{6}\//.test(line));
  const share = (pattern: RegExp): number =>
    sample.filter((line) => pattern.test(line)).length / Math.max(sample.length, 1);
  if (
    code.some((line) => /^.{5}[A ] {10}R [^\s]/i.test(line)) &&
    share(/^.{5}[A ]([ \dNAO]{10}[ RKSOJH] |\s*$)/i) > 0.8
  )
    return 'DDS';
  if (
    share(/^([ \d]{5}|[^ ]{2,4} {1,3}|\w{0,4}\d)[HFDCIOPEL]/i) < 0.8 ||
    share(/^[ \d]{5}[HFDCIOPEL]/i) === 0 ||
    !sample.some((line) => / {3}/.test(line.slice(6).trimEnd()) || /^ {5}H/i.test(line))
  )
    return undefined;
  return isRpg3(code) ? 'RPG' : 'RPGLE';
}

/** The two generations put a file's type and an operation in different columns. */
export function isRpg3(lines: readonly string[]): boolean {
  const votes = (pattern: RegExp): number => lines.filter((line) => pattern.test(line)).length;
  return (
    votes(/^.{5}(F[^ *].{7}[IOUC][PSFRT ].{2}[EF]|C[^*/+].{18} {2}[A-Z][A-Z-]|E[^*].{19}\w)/i) >
    votes(
      /^.{5}(F[^ *].{9}[IOUC][PSFRT ].{3}[EF]|C[^*/+].{17} [A-Z][A-Z-]|[DP][^*])|^\s*(\*\*free|\/free|dcl-|ctl-opt)/i,
    )
  );
}
