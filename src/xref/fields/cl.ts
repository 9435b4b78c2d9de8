import { foldName, splitQualified } from '../../base/names';
import { parseCommand } from '../../cl/parse';
import { positionOf, splitStatements } from '../../cl/statements';
import { ClSyntaxError, parameterOf, textOf, type Command } from '../../cl/syntax';
import type { Member } from '../../library/members';
import { tokenize } from '../../sql/tokens';
import type { Field, Tracing } from './model';
import { traceSql } from './sql';

function commandOf(text: string): Command | undefined {
  try {
    return /\b(DCLF|RUNSQL)\s/i.test(text) ? parseCommand(text) : undefined;
  } catch (error) {
    if (error instanceof ClSyntaxError) return undefined;
    throw error;
  }
}

/** DCLF makes a variable of each field: `&NAME`, or `&OPNID_NAME`. */
export function traceCl(program: Member, tracing: Tracing): void {
  const statements = tracing.expand(program, (member) =>
    splitStatements(tracing.linesOf(member)).map((each) => ({ ...each, member, line: each.pieces[0]?.line ?? 1 })),
  );
  const variables = new Map<string, { field: Field; how: string }[]>();
  for (const statement of statements) {
    const command = commandOf(statement.text);
    const name = command && splitQualified(command.name).name;
    if (command && name === 'DCLF') {
      const file = splitQualified(textOf(parameterOf(command, 'FILE', 0)[0]) ?? '');
      const formats = parameterOf(command, 'RCDFMT', 1).map((node) => foldName(textOf(node) ?? ''));
      const id = foldName(textOf(parameterOf(command, 'OPNID')[0]) ?? '*NONE');
      for (const field of tracing.tracedIn(file, program)) {
        if (field.format && formats.length > 0 && !formats.includes('*ALL') && !formats.includes(field.format))
          continue;
        const variable = id === '*NONE' ? `&${field.name}` : `&${id}_${field.name}`;
        variables.set(variable, [
          ...(variables.get(variable) ?? []),
          { field, how: id === '*NONE' ? 'DCLF' : 'DCLF, OPNID' },
        ]);
      }
    } else if (command && name === 'RUNSQL') {
      const [sql] = parameterOf(command, 'SQL', 0);
      if (sql?.kind !== 'string') continue;
      // The continued lines were joined, so each character's line is put back, at the next blank.
      let line = positionOf(statement, sql.offset).line;
      const first = line;
      const text = sql.text.replaceAll("'", "''").replace(/ /g, (blank, at: number) => {
        const behind = positionOf(statement, sql.offset + at + 2).line - line;
        line += behind;
        return blank + '\n'.repeat(behind);
      });
      traceSql(tokenize(text.replaceAll("''", "'"), first), statement.member, tracing);
    }
  }
  for (const statement of variables.size > 0 ? statements : []) {
    for (const found of statement.text.matchAll(/'[^']*'?|&[\p{L}\d_$#@£§¥]+/gu)) {
      const name = foldName(found[0]);
      for (const { field, how } of variables.get(name) ?? []) {
        const { line } = positionOf(statement, found.index);
        tracing.report({ member: statement.member, line, name, field, kind: 'names', how });
      }
    }
  }
}
