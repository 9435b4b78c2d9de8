import type { View } from '../../src/cli/view';
import type { DefinitionChange } from '../../src/definitions/plan';

const signs = { add: '+', change: '~', remove: '-' };

function shown(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(shown).join(', ')}]`;
  if (value === undefined || value === null) return 'none';
  return typeof value === 'string' && /^[^\n]+$/.test(value) ? value : JSON.stringify(value);
}

export function showChanges(changes: readonly DefinitionChange[]): View {
  return changes.map(({ action, name, before, after }) => [
    `${signs[action]} ${name}`,
    action === 'add' &&
      Object.entries(after)
        .filter(([, value]) => !['""', '[]', 'none'].includes(shown(value)))
        .map(([field, value]) => `    ${field}: ${shown(value)}`),
    action === 'change' &&
      Object.keys({ ...before, ...after }).map(
        (field) => `    ${field}: ${shown(before[field])} -> ${shown(after[field])}`,
      ),
  ]);
}
