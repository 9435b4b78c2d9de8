import { scanC } from './c';
import { scanCl } from './cl';
import { scanCobol } from './cobol';
import { Collector } from './collector';
import { scanDds } from './dds';
import type { Findings, Language, Source } from './findings';
import { scanRpg3, scanRpg4 } from './rpg/rpg';
import { scanSql } from './sql';

const scanners: Record<Language, (source: Source, collector: Collector) => void> = {
  RPG3: scanRpg3,
  RPG4: scanRpg4,
  CL: scanCl,
  DDS: scanDds,
  SQL: scanSql,
  COBOL: scanCobol,
  C: scanC,
  NONE: () => undefined,
};

export function scan(language: Language, source: Source): Findings {
  const collector = new Collector();
  const text = memberText(source.lines);
  if (text) collector.findings.text = text;
  scanners[language](source, collector);
  return collector.finish();
}

/** The description that tools keep in a `%TEXT` comment when they take a member off the host. */
function memberText(lines: readonly string[]): string | undefined {
  const line = lines
    .slice(0, 15)
    .find((each) => each.includes('%TEXT'))
    ?.slice(0, 200);
  return line
    ?.slice(line.indexOf('%TEXT') + 5)
    .replace(/\*\/?\s*$/, '')
    .trim();
}
