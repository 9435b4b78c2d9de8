import { defineCommand } from '../../src/cli/command';
import { choice, choices, path, yesNo } from '../../src/cli/parameters';
import { exportDefinitions } from '../../src/definitions/export';
import { saveReport } from '../../src/library/save-file';
import { sections } from './sections';
import { readsDefinitions } from './settings';

export default defineCommand({
  name: 'EXPSITEDFN',
  summary: "Export the site's definitions as YAML or JSON",
  description:
    'The same definitions always give the same bytes, so the file can be kept in git. It holds no members, rows, forms or locks.',
  parameters: {
    tofile: path('Write it here, and not to standard output.'),
    format: choice(['*YAML', '*JSON'], 'Without it, YAML, unless the name of the file ends in .json.'),
    section: choices(
      sections.map(({ key }) => key),
      'Only these sections.',
    ),
    paths: choice(['*RELATIVE', '*ABSOLUTE'], "Whether folders are given from the file's own.").default('*RELATIVE'),
    replace: yesNo('Replace that file if it exists.').default('*NO'),
  },
  examples: ['expsitedfn site.yaml', 'expsitedfn --section userGroups,grants --format json'],
  authority: readsDefinitions,
  run: ({ tofile, format, section, paths, replace }, { site }) => {
    const file = tofile === '-' ? undefined : tofile;
    const wanted = sections.filter(({ key }) => section?.includes(key) ?? true);
    const { content, text } = exportDefinitions(site, wanted, { file, format, absolute: paths === '*ABSOLUTE' });
    if (file !== undefined) saveReport(site, text, file, { replace });
    return { content, text, file };
  },
  json: ({ content }) => content,
  show: ({ text, file }) => (file === undefined ? Buffer.from(text) : `The definitions are written to ${file}.`),
});
