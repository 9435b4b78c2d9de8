import { card } from './jcl-statements';

const running = [
  /^RUN\b.*?\b(?:PROGRAM|PROG) ?\( ?([^\s()]+)/di,
  /^CALL +[^\s(]*\( ?([^\s()]+)/di,
  /^ISPSTART\b.*?\bPGM ?\( ?([^\s()]+)/di,
];

/** The programs that TSO commands run, as written. `first` is the number of the first line. */
export function programsRunBy(lines: readonly string[], first: number): { name: string; line: number }[] {
  const programs: { name: string; line: number }[] = [];
  for (let at = 0; at < lines.length; at++) {
    const starts: number[] = [];
    const line = first + at;
    let command = '';
    for (let continued = true; continued && at < lines.length;) {
      const text = card(lines[at] ?? '', 72)
        .replace(/\/\*.*?(\*\/|$)/gs, ' ')
        .replace(/ +/g, ' ')
        .trim();
      starts.push(command.length);
      continued = /[-+]$/.test(text);
      command += continued ? text.slice(0, -1) + (text.endsWith('-') ? ' ' : '') : text;
      if (continued) at++;
    }
    for (const pattern of running) {
      const found = pattern.exec(command);
      const offset = found?.indices?.[1]?.[0] ?? 0;
      if (found?.[1])
        programs.push({ name: found[1], line: line + starts.filter((each) => each <= offset).length - 1 });
    }
  }
  return programs;
}
