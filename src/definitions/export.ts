import path from 'node:path';
import { Document, isScalar, visit } from 'yaml';
import { realTarget } from '../base/paths';
import { printable } from '../base/printable';
import { maskSecrets } from '../base/secrets';
import type { Site } from '../site/site';
import { MAXIMUM_BYTES } from './read';
import { VERSION } from './schema';
import { exportSections, type Row, type Section } from './section';

export interface ExportOptions {
  /** The file that they are meant for, from whose folder paths are given. Without it, from the working folder. */
  file?: string;
  absolute?: boolean;
  format?: '*YAML' | '*JSON';
}

/** The site's definitions as of one moment. The same definitions always give the same bytes. */
export function exportDefinitions(
  site: Site,
  sections: readonly Section[],
  { file, absolute = false, format = /\.json$/i.test(file ?? '') ? '*JSON' : '*YAML' }: ExportOptions = {},
): { content: Row; text: string } {
  const base = absolute ? undefined : file === undefined ? realTarget('.') : path.dirname(realTarget(file));
  const content = { version: VERSION, ...site.database.snapshot(() => exportSections(sections, { site, base })) };
  const text = printable(format === '*JSON' ? `${JSON.stringify(content, undefined, 2)}\n` : toYaml(content));
  if (Buffer.byteLength(text) > MAXIMUM_BYTES)
    site.reporter.warn('It is larger than the 2 MiB that APYSITEDFN reads. Export it in parts, with SECTION.');
  const secret = text.split('\n').findIndex((line) => maskSecrets(line) !== line);
  if (secret >= 0)
    site.reporter.warn(`Line ${secret + 1} seems to hold a password. Keep that in a file for the command to read.`);
  return { content, text };
}

function toYaml(content: Row): string {
  const document = new Document(content, { aliasDuplicateObjects: false, compat: 'yaml-1.1' });
  visit(document, {
    Seq(_, list) {
      list.flow = list.items.every(isScalar);
      for (const item of list.items) if (isScalar(item) && /\s/.test(String(item.value))) item.type = 'QUOTE_SINGLE';
    },
    Scalar(_, scalar) {
      // Only double quotes have escapes, and so keep whatever else the text holds.
      const { value } = scalar;
      if (typeof value === 'string' && (printable(value) !== value || /[^\S ]/.test(value)))
        scalar.type = 'QUOTE_DOUBLE';
    },
  });
  return document
    .toString({ lineWidth: 0, singleQuote: true, doubleQuotedAsJSON: true, flowCollectionPadding: false })
    .replace(/\n(?=\w)/g, '\n\n');
}
