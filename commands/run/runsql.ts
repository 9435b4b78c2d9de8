import { count } from '../../src/base/wording';
import { runSql } from '../../src/change/sql';
import { defineCommand } from '../../src/cli/command';
import { text } from '../../src/cli/parameters';
import { keywords } from '../keywords';

export default defineCommand({
  name: 'RUNSQL',
  summary: 'Run one SQL statement on the rows of a library',
  description: 'It takes SELECT, INSERT, UPDATE and DELETE. Files are made and changed only by their source.',
  parameters: { sql: text('The statement.').required(), lib: keywords.impliedLibrary },
  examples: ["runsql 'SELECT VNNUM, VNNAME FROM VENDORL1' PROD"],
  dryRun: true,
  run: ({ sql }, context) => runSql(context.site, context.library(), sql, context.dryRun),
  json: ({ rows, changed }) => (changed === undefined ? rows : { changed }),
  show: ({ columns, rows, changed }, { dryRun }) => {
    if (changed !== undefined) return `${count(changed, 'row')} ${dryRun ? 'would change' : 'changed'}.`;
    return {
      headings: columns.map((column) => column.name),
      rows: rows.map((row) => columns.map((column) => row[column.name])),
    };
  },
});
