import { count } from '../../src/base/wording';
import { defineCommand } from '../../src/cli/command';
import { text } from '../../src/cli/parameters';
import { describePurge, describePurgedHead, verifyAudit } from '../../src/site/audit-chain';
import { may } from '../authority';

export default defineCommand({
  name: 'VFYAUDIT',
  summary: 'Check that no row of the audit has been edited or removed',
  description:
    'The exit status is 3 if the chain is broken, or if HEAD is of a row that MDCLEAN has purged. Keep the head that it prints where the site cannot reach. Given back as HEAD, that shows a chain that was cut off or written anew.',
  parameters: { head: text('A head from an earlier check, or its first 16 digits or more.') },
  examples: ['vfyaudit', 'vfyaudit 5d41402abc4b2a76'],
  authority: may.site('*VIEW'),
  run: ({ head }, { site }) => verifyAudit(site, head),
  found: (report) => !report.intact || describePurgedHead(report) !== undefined,
  rows: ({ breaks }) => breaks,
  show: (report) => {
    const { rows, head, intact, breaks, purged } = report;
    if (!intact)
      return [
        ...breaks.map(({ message }) => message),
        'The audit is broken. Compare it with a backup, and find who can write the site.',
      ];
    return [
      `The audit is whole, with ${count(rows, 'row')}.`,
      purged && describePurge(purged),
      describePurgedHead(report),
      head !== '' && `Its head, to keep elsewhere: ${head}`,
    ];
  },
});
