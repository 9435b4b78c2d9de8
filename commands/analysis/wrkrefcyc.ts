import { groupBy } from '../../src/base/collections';
import { defineCommand } from '../../src/cli/command';
import type { View } from '../../src/cli/view';
import { findCycles, type CycleStep } from '../../src/xref/analysis/cycles';
import { may } from '../authority';
import { memberParameters, tableOf, tableParameters } from './settings';
import { showSteps } from './show';

function showCycle(steps: readonly CycleStep[]): View {
  const [first] = steps;
  if (!first) return undefined;
  const { cycle, compileTime, objects } = first;
  const part = objects > steps.length ? ' This is one path round it.' : '';
  return [
    cycle > 1 && '',
    `Cycle ${cycle}: ${objects} objects, at ${compileTime ? 'compile' : 'run'} time.${part}`,
    showSteps(steps),
  ];
}

export default defineCommand({
  name: 'WRKREFCYC',
  summary: 'List the cycles of references, each with a path round it',
  description:
    'A cycle is a compile-time one if a build needs every step of it. With OBJ, it lists the cycles that those objects are in or lead to.',
  parameters: { ...memberParameters, ...tableParameters },
  examples: ['wrkrefcyc PROD --refresh', "'WRKREFCYC LIB(PROD) OBJ(APNIGHT)'"],
  authority: may.library('*VIEW'),
  run: (values, context) => findCycles(context.site, { ...tableOf(values, context), objects: context.objects }),
  show: (rows) =>
    rows.length === 0 ? 'There are no cycles.' : [...groupBy(rows, ({ cycle }) => cycle).values()].map(showCycle),
});
