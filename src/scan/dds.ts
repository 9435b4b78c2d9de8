import { splitQualified } from '../base/names';
import { positionOf } from '../cl/statements';
import { textOf, type Node } from '../cl/syntax';
import { compileTime, type Collector } from './collector';
import { keywordsOf, readDds } from './dds-entries';
import type { Source, Target, Usage } from './findings';
import { refuseNestingIn } from './limits';

interface Rule {
  target: Target;
  usage: Usage;
  /** Which value names the object. Without it, every value does. */
  position?: number;
  whenRun?: true;
}

const messageFile = (position: number): Rule => ({ target: '*MSGF', usage: 'Input', position, whenRun: true });
const rules: Record<string, Rule | undefined> = {
  PFILE: { target: '*FILE', usage: 'PF->LF' },
  JFILE: { target: '*FILE', usage: 'PF->LF' },
  REF: { target: '*FILE', usage: 'REF', position: 0 },
  REFFLD: { target: '*FILE', usage: 'REF', position: 1 },
  FORMAT: { target: '*FILE', usage: 'REF', position: 0 },
  REFACCPTH: { target: '*FILE', usage: 'REF', position: 0 },
  MSGCON: { target: '*MSGF', usage: 'Input', position: 2 },
  ERRMSGID: messageFile(1),
  SFLMSGID: messageFile(1),
  CHKMSGID: messageFile(1),
  MSGID: messageFile(-1),
  HLPPNLGRP: { target: '*PNLGRP', usage: 'Input', position: 1, whenRun: true },
  HLPRCD: { target: '*FILE', usage: 'Input', position: 1, whenRun: true },
};
const worthParsing = new RegExp(`(${Object.keys(rules).join('|')})\\(`, 'i');

export function scanDds({ lines }: Source, collector: Collector): void {
  let records = 0;
  for (const entry of readDds(lines)) {
    refuseNestingIn(entry.keywords.text, entry.line);
    const firstRecord = entry.kind === 'R' && records++ === 0;
    if (!firstRecord && !worthParsing.test(entry.keywords.text)) continue;
    for (const { name, values } of keywordsOf(entry, (line, message) => collector.warn(line, message))) {
      if (firstRecord && name === 'TEXT') collector.findings.text ??= textOf(values[0])?.trim();
      const rule = rules[name];
      if (!rule) continue;
      const named: (Node | undefined)[] = rule.position === undefined ? values : [values.at(rule.position)];
      for (const node of named) {
        if (node?.kind !== 'word') continue;
        const { line } = positionOf(entry.keywords, node.offset);
        const variable = splitQualified(node.text).name;
        if (variable.startsWith('&')) collector.dynamic(variable, rule.target, line);
        else
          collector.add(rule.target, node.text.replaceAll('"', ''), rule.usage, line, rule.whenRun ? {} : compileTime);
      }
    }
  }
}
