import { table, type View } from '../../src/cli/view';
import type { Step } from '../../src/xref/analysis/network';

export function whereOf({ method, path, line }: Step): string {
  return method === 'U' ? '(user reference)' : [path, line].filter((part) => part !== null).join(':');
}

export function showSteps(steps: readonly Step[]): View {
  return table(
    steps,
    { OBJECT: 'object', TYPE: 'type', USES: 'refObject', REFTYPE: 'refType', USAGE: 'usage', WHERE: whereOf },
    '',
  );
}
