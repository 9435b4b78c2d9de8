/** DDS from short lines: `R ORDERR`, `QTY 7P2 ALWNULL`, `K QTY DESCEND`, `NAME R`, or keywords after a `+`. */
export function dds(...lines: string[]) {
  const columns = (line: string) => {
    if (line.startsWith('+')) return `${' '.repeat(38)}${line.slice(1).trim()}`;
    const [, kind = '', name = '', reference = '', length = '', type = '', decimals = '', keywords = ''] =
      /^(?:([RKSOJ])(?: |$))?([\w$#@]+(?= |$))? ?(R(?= |$))? ?(?:(\d*)([APSLZT]?)(\d*)(?= |$))? ?(.*)$/.exec(line)!;
    return `${' '.repeat(10)}${kind.padEnd(2)}${name.padEnd(10)}${reference.padEnd(1)}${length.padStart(5)}${type.padEnd(1)}${decimals.padStart(2)}${' '.repeat(7)}${keywords}`;
  };
  return lines.map((line) => `     A${columns(line).trimEnd()}\n`).join('');
}

export const rpg = (...lines: string[]) => `**free\n${lines.join('\n')}\n*inlr = *on;\n`;

export const cobol = (name: string, storage: string[], ...statements: string[]) =>
  [
    'IDENTIFICATION DIVISION.',
    `PROGRAM-ID. ${name}.`,
    'DATA DIVISION.',
    'WORKING-STORAGE SECTION.',
    ...storage,
    'PROCEDURE DIVISION.',
    ...statements,
    '    GOBACK.',
  ]
    .map((line) => `       ${line}\n`)
    .join('');

export const partFile = (...more: string[]) =>
  dds('+UNIQUE', 'R PARTR', 'PARTNO 5A', 'NAME 20A', 'PRICE 9P2', ...more, 'K PARTNO');

/** A file, a logical over it, a program on each, a copy member, and a caller. */
export const parts = {
  'dds/PART.pf': partFile(),
  'dds/PARTL1.lf': dds('R PARTR PFILE(PART)', 'K NAME'),
  'rpg/LIMITS.rpgleinc': '**free\ndcl-c MOST 10;\n',
  'rpg/EDIT.pgm.rpgle': rpg('dcl-f PART usage(*update) keyed;', '/copy LIMITS'),
  'rpg/LIST.pgm.rpgle': rpg('dcl-f PARTL1 keyed;'),
  'cl/MENU.clle': 'PGM\nCALL PGM(LIST)\nENDPGM\n',
};

export const edited = (member: keyof typeof parts, comment = 'edited') => ({
  [member]: `${parts[member]}// ${comment}\n`,
});

export const partRows =
  "INSERT INTO PART (PARTNO, NAME, PRICE) VALUES ('A1', 'Washer', 0.10), ('B2', 'Bolt', 1234567.89)";
