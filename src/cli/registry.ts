import { ChangeError } from '../base/error';
import { nearest } from '../base/wording';
import type { CommandClass } from './command';

type Loader = () => Promise<{ default: CommandClass }>;

export interface Topic {
  /** Its folder, and its reference page. */
  id: string;
  title: string;
  commands: Record<string, Loader>;
}

/** Every command by name. Each is loaded only when it is wanted. */
export class Registry {
  private readonly loaders: Map<string, Loader>;

  constructor(
    readonly topics: readonly Topic[],
    private readonly aliases: Readonly<Record<string, string>>,
  ) {
    this.loaders = new Map(topics.flatMap(({ commands }) => Object.entries(commands)));
  }

  async load(typed: string): Promise<CommandClass> {
    const name = typed.toUpperCase();
    const loader = this.loaders.get(this.aliases[name] ?? name);
    if (loader) return (await loader()).default;
    const best = nearest(name, this.loaders.keys());
    throw new ChangeError(
      'unknownCommand',
      `There is no command ${name.slice(0, 60)}.`,
      best === undefined
        ? 'List the commands: chgctl help'
        : `Did you mean ${best}? See: chgctl help ${best.toLowerCase()}`,
    );
  }
}
