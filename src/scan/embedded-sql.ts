import { tokenize } from '../sql/tokens';
import type { Collector } from './collector';
import { scanSqlUses } from './sql-tables';

/** One statement between `EXEC SQL` and its end, in any host language. */
export function scanEmbeddedSql(text: string, line: number, collector: Collector): void {
  collector.hostOnly('embedded SQL');
  const include = /^(\s*include\s+)['"]?([^\s'";]+)/i.exec(text);
  if (include?.[2]) {
    const own = /^(SQLCA|SQLDA)$/i.test(include[2]);
    collector.copy(include[2], line + (include[1] ?? '').split('\n').length - 1, own ? { optional: true } : {});
    return;
  }
  const tokens = tokenize(text, line);
  const [first] = tokens;
  if (first?.text === 'PREPARE' || (first?.text === 'EXECUTE' && tokens[1]?.text === 'IMMEDIATE')) {
    const statement = tokens.find(({ kind }) => kind === 'variable' || kind === 'string');
    if (statement?.kind === 'string') scanSqlUses(tokenize(statement.text, statement.line), collector, { traits: {} });
    else if (statement) collector.dynamic(statement.text.slice(1), '*FILE', statement.line);
  } else scanSqlUses(tokens, collector);
}
