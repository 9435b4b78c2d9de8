/** How far into a member its first statement is looked for. */
const MOST_LINES = 400;

const anyComment = /^\s*(\/\/(\s|$|[^\w*$#@])|--|\.\*|\*>)|^.{5}[a-z\d ]?\*|^\*|^\/\/\*/i;
const onlyNumbered = /^(\d{6})?\s*\+?\s*$|^(\d{6}| {6}) {66}\S+\s*$/;

/** The lines that are not blank or, in any language, a comment. */
function codeOf(lines: readonly string[]): string[] {
  const text = lines
    .slice(0, MOST_LINES)
    .map((line) => line.slice(0, 200))
    .filter((line) => !line.startsWith('//*') && (!anyComment.test(line) || /\/\*|\*\//.test(line)))
    .join('\n');
  return text
    .replace(/(?<=^|\s)\/\*[^]*?(\*\/|$(?![^]))/gm, '')
    .split('\n')
    .filter((line) => !onlyNumbered.test(line) && !anyComment.test(line));
}

const sqlName = String.raw`[\w$#@&"./]+`;

/** What a member's first statement says that it is. Prose that only quotes some code does not begin with it. */
const openings: [sourceType: string, pattern: RegExp][] = [
  ['PROC', /^\/\/\S* +PROC\b/],
  ['JCL', /^\/\/\S* +(JOB|EXEC|JCLLIB|SET)\b/],
  ['JCLINC', /^\/\/\S* +(DD|OUTPUT) /],
  ['CBL', /^(.{6} )?\s*((ID|IDENTIFICATION) +DIVISION|(PROCESS|CBL) +[A-Z]+[(,\s.]|PROGRAM-ID\.)/i],
  ['CPY', /^(.{6} )?\s*\d\d +[A-Z:][\w:-]*( *\. *(\d{8})?\n|\s+(PIC|PICTURE|REDEFINES|OCCURS)\b)/i],
  ['CLLE', /^\s*(\w+:\s*)?(QSYS\/)?(PGM( *\n|\s*\+|\s+PARM\s*\(|\s*\(?\s*&)|DCLF?\s+(VAR\(|FILE\(|&))/i],
  [
    'CLLE',
    /^\s*(ADDLIBLE|CHGLIBL|CHGCURLIB|CHGJOB|OVRDBF|OVRPRTF|MONMSG|CALL|SBMJOB) +[A-Z]+\([^]*\n\s*(MONMSG|CALL|ENDPGM)\b/i,
  ],
  ['CMD', /^\s*(\w+:\s*)?CMD( *\n|\s*\+|\s+(PROMPT|PMTFILE|HLPID|MSGF|TEXT|MODE|ALLOW|VLDCKR)\s*\(|\s+\(?')/i],
  ['BND', /^\s*STRPGMEXP\b/i],
  ['RPGLE', /^(.{5} )?\s*(ctl-opt\b|dcl-(f|s|c|ds|pr|pi|proc)\s|\/(free *\n|if\s+(not\s+)?defined))/i],
  [
    'SQL',
    new RegExp(
      String.raw`^\s*CREATE\s+(OR\s+REPLACE\s+)?(UNIQUE\s+)?(TABLE|VIEW|INDEX|PROCEDURE|FUNCTION|TRIGGER|SEQUENCE|ALIAS)\s+${sqlName}\s*([(;]|(AS|LIKE|FOR|ON|BEFORE|AFTER|INSTEAD|NO|START|LANGUAGE|BEGIN)\s)`,
      'i',
    ),
  ],
  [
    'SQL',
    new RegExp(
      String.raw`^\s*((DROP\s+(TABLE|VIEW|INDEX|PROCEDURE|FUNCTION)|DELETE\s+FROM|INSERT\s+INTO)\s|UPDATE\s+${sqlName}\s+SET\s|SET\s+(CURRENT\s+)?(SCHEMA|PATH)\b)[^;]*;`,
      'i',
    ),
  ],
  ['PNLGRP', /^:(PNLGRP|HELP\s+NAME)\b/i],
  ['PLI', /^\s*([*%]PROCESS\b|\w+:\s*(PROC|PROCEDURE|PACKAGE)\b.*(;|OPTIONS))/i],
  ['BMS', /^(\S* +(PRINT|TITLE) .*\n)*\S* +DFHMSD\b/],
  ['MAC', /^ +MACRO\s/],
  ['ASM', /^(\S* +(PRINT|[AR]MODE) .*\n)*\S* +(CSECT|RSECT|START +\d+|TITLE +'.*')\s/],
  ['C', /^\s*#\s*(include\s*[<"]\S+[>"]|ifn?def +\w+\s+#|pragma +\w+|define +[A-Z_]{2})/],
];

// The two generations put a file's type and an operation in different columns.
const operation =
  '(MOVE|Z-ADD|ADD |SUB |IF|DO|END|ELSE|EXSR|BEGSR|CALL|PARM|PLIST|KLIST|CHAIN|READ|WRITE|SET|EVAL|EXFMT|RET|GOTO|COMP|DSPLY)';
const rpg3 = new RegExp(
  `^.{5}(F[^ *].{7}[IOUC][PSFRT ].{2}[EF]|C[^*/+].{18} {2}${operation}|I[^*].{9}[ E][ USI]DS)`,
  'i',
);
const rpg4 = new RegExp(
  String.raw`^.{5}(F[^ *].{9}[IOUC][PSFRT ].{3}[EF]|C[^*/+].{17} ${operation}|D[^*].{14}[ E][ US](DS|PR|PI|[SC] ) |P[^*].{15} B( |$)|H +\w+\()|^\s*(\*\*free|/free|dcl-|ctl-opt)`,
  'i',
);

/** The source type that a member's text shows, if it clearly shows one. `DDS` and `SQL` are each a family of types. */
export function recognize(lines: readonly string[]): string | undefined {
  if (/^\s*\*\*free\s*$/i.test(lines.find((line) => line.trim() !== '') ?? '')) return 'RPGLE';
  const code = codeOf(lines);
  const start = `${code.slice(0, 40).join('\n')}\n`;
  return openings.find(([, pattern]) => pattern.test(start))?.[0] ?? fixedForm(code);
}

/** DDS and fixed RPG have a form type in column 6. Whatever is before it is a sequence number or a tag. */
function fixedForm(code: readonly string[]): string | undefined {
  const sample = code.slice(0, 60);
  const dds = sample.filter((line) => /^.{5}[A ]([ \dNAO]{10}[ RKSOJH] |\s*$)/i.test(line));
  if (code.some((line) => /^.{5}[A ] {10}R \S/i.test(line)) && dds.length > sample.length * 0.8) return 'DDS';
  return /^.{5}([HFDCIOPEL]|.\s*\/(copy|include|title|eject|(un)?define|if) )|^ {7,}[a-z]/i.test(code[0] ?? '') &&
    !/^[a-z]{6}/i.test(code[0] ?? '')
    ? rpgTypeOf(code)
    : undefined;
}

/** Which generation of RPG the lines are, if any of them shows it. */
export function rpgTypeOf(lines: readonly string[]): 'RPG' | 'RPGLE' | undefined {
  const [third = 0, fourth = 0] = [rpg3, rpg4].map((pattern) => lines.filter((line) => pattern.test(line)).length);
  return third > fourth ? 'RPG' : fourth > 0 ? 'RPGLE' : undefined;
}
