import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';

/** The page that DSPIMPACT fills. Its policy allows its own script and styles by hash, and no request at all. */
export async function impactPage(root: string): Promise<string> {
  const folder = path.join(root, 'src/xref/analysis/page');
  const bundled = async (file: string): Promise<string> => {
    const { outputFiles } = await build({
      entryPoints: [path.join(folder, file)],
      bundle: true,
      minify: true,
      target: 'es2022',
      write: false,
    });
    return outputFiles.map(({ text }) => text).join('');
  };
  const [script, style] = await Promise.all([bundled('main.ts'), bundled('page.css')]);
  const allowed = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
  const policy = `default-src 'none'; script-src ${allowed(script)}; style-src ${allowed(style)}; img-src data:; base-uri 'none'; form-action 'none'`;
  return fs
    .readFileSync(path.join(folder, 'page.html'), 'utf8')
    .replace('{{policy}}', policy)
    .replace('<style></style>', () => `<style>${style}</style>`)
    .replace('<script></script>', () => `<script>${script}</script>`);
}
