import { scanCl } from './cl';
import { Collector } from './collector';
import { refuseParentheses } from './lines';

/** One CL command that a member of another language runs. Text that is no command names nothing. */
export function scanCommandText(text: string, line: number, collector: Collector): void {
  refuseParentheses(text, line);
  const inner = new Collector();
  // A question mark asks for the command or one of its parameters to be prompted.
  scanCl({ lines: [text.replace(/(^|\s)\?[?*<&%/-]?/g, '$1')], sourceType: 'CL' }, inner);
  const { references, dynamic = [] } = inner.finish();
  for (const { target, name, library, usage, optional } of references)
    collector.add(target, { name, library }, usage, line, optional ? { optional } : {});
  for (const { variable, target } of dynamic) collector.dynamic(variable, target, line);
}
