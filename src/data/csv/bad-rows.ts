import { ChangeError } from '../../base/error';
import { count } from '../../base/wording';
import type { Fault } from './cells';

const MOST_LISTED = 20;

/** Counts every bad row, and remembers those that come first in the file. */
export class BadRows {
  total = 0;
  private readonly listed: { line: number; fault: Fault }[] = [];

  add(line: number, fault: Fault): void {
    this.total++;
    if (this.listed.length === MOST_LISTED && line > (this.listed.at(-1)?.line ?? 0)) return;
    this.listed.push({ line, fault });
    this.listed.sort((left, right) => left.line - right.line).splice(MOST_LISTED);
  }

  failure(file: string): ChangeError {
    const { total, listed } = this;
    const remedies = new Set(listed.flatMap(({ fault }) => fault.remedies));
    return new ChangeError(
      'dataConflict',
      `${file} has ${count(total, 'bad row')}, so nothing was loaded.`,
      [
        ...remedies,
        `${remedies.size > 0 ? 'Or mend' : 'Mend'} ${total === 1 ? 'the row' : 'the rows'}, and run the command again.`,
      ].join(' '),
      [
        ...listed.map(({ line, fault }) => `line ${line}: ${fault.reason}`),
        ...(total > listed.length ? [`and ${total - listed.length} more`] : []),
      ],
    );
  }
}
