import { isDeepStrictEqual } from 'node:util';
import { fieldsOf } from './fields';
import {
  allOptional,
  differing,
  pick,
  type ApplyScope,
  type Description,
  type Row,
  type Scope,
  type Section,
  type Shape,
  type Values,
} from './section';

interface SettingsDescription<Fields extends Shape> extends Description<Fields> {
  /** As a plan shows it. */
  name: string;
  get: (scope: Scope) => Partial<Values<Fields>>;
  /** `settings` are the fields that differ. */
  change: (settings: Partial<Values<Fields>>, scope: ApplyScope) => unknown;
}

/** Fields of which a site has just one set. */
export function settingsSection<Fields extends Shape>(description: SettingsDescription<Fields>): Section {
  const { key, name, fields } = description;
  const valuesIn = (scope: Scope): Row => pick(description.get(scope), fields);
  return {
    key,
    schema: fieldsOf(allOptional(fields), description.help),
    exported: (scope) => {
      const values = valuesIn(scope);
      return Object.keys(values).length > 0 ? values : undefined;
    },
    facts: (scope) => [{ section: key, name, values: valuesIn(scope), implied: false }],
    async reconcile(pass, given, path) {
      const { action, scope } = pass;
      pass.claim(key, name, path);
      const current = valuesIn(scope);
      const changes = differing(pick<Partial<Values<Fields>>>(given as Row, fields), current);
      if (action !== 'change' || Object.keys(changes).length === 0) return;
      const work = async (): Promise<boolean> => {
        await description.change(changes, scope);
        return !isDeepStrictEqual(valuesIn(scope), current);
      };
      await pass.attempt({ name, path, values: changes, work });
    },
  };
}
