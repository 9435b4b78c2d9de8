import fs from 'node:fs';
import path from 'node:path';
import type { Diagram } from './diagram-data';

/** One HTML file that needs nothing else. The build puts the empty page beside the bundle, so no other command loads it. */
export function toHtml(diagram: Diagram): string {
  const page = fs.readFileSync(path.join(__dirname, 'impact-page.html'), 'utf8');
  // Without a < nothing can end the element that holds the data, and in ASCII no encoding can change it.
  const data = JSON.stringify(diagram).replace(
    /[<\x7f-\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return page.replace('"{{diagram}}"', () => data);
}
