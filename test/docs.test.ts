import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { registry } from '../commands/index';
import { definitionsOf } from '../src/cli/help';
import { entry, needs, root, Shop } from './support/shop';
import { parts } from './support/source';

function stale(part: string) {
  const { status, stderr } = spawnSync(
    'npm',
    ['run', '--silent', '--ignore-scripts', 'generate', '--', '--check', part],
    { cwd: root, encoding: 'utf8' },
  );
  return { status, stderr };
}

test('the schemas and the reference are current', () => {
  expect(stale('reference')).toEqual({ status: 0, stderr: '' });
});

test('the README and the tutorial show what the commands print', (context) => {
  needs(context, 'cobc', 'gnucobol');
  expect(stale('output')).toEqual({ status: 0, stderr: '' });
});

test('the tutorial runs in a folder of its own, and leaves the site alone', () => {
  const shop = new Shop();
  const { status, stdout } = shop.run(['strtutor', 'kept']);
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(/\$ chgctl runform 2\nForm 2, AP level 2 \(PROD\): RAN-OK/),
  ]);
  expect(fs.readdirSync(shop.folder)).toEqual(['kept']);
  expect(shop.refused('STRTUTOR', 'kept')).toMatch(/not empty/);
});

test("every example in a command's help is a valid call of it", async () => {
  const definitions = await definitionsOf(
    registry,
    registry.topics.flatMap(({ commands }) => Object.keys(commands)),
  );
  const shop = new Shop().library('A', {});
  const wrong = definitions.flatMap(({ name, examples }) => {
    expect(examples.map((example) => example.toUpperCase())).toEqual(examples.map(() => expect.stringContaining(name)));
    // An unknown environment stops each one after its command line has been accepted.
    return examples
      .filter((example) => !/^.?(strtutor|qsh|runscript)/i.test(example))
      .filter((example) => {
        const { stdout, stderr } = spawnSync(
          '/bin/sh',
          ['-c', `"${process.execPath}" "${entry}" ${example} --env .none`],
          { cwd: shop.folder, env: shop.env, encoding: 'utf8' },
        );
        return !(stdout + stderr).includes('CHG0208');
      });
  });
  expect(wrong).toEqual([]);
});

test('links in the docs lead somewhere', () => {
  const pages = [
    'README.md',
    ...fs
      .readdirSync(`${root}/docs`, { recursive: true, encoding: 'utf8' })
      .filter((name) => name.endsWith('.md'))
      .map((name) => `docs/${name}`),
  ];
  const targets = pages.flatMap((page) =>
    [...fs.readFileSync(`${root}/${page}`, 'utf8').matchAll(/\]\(([^)#]+)/g)].map(([, link]) =>
      path.join(root, path.dirname(page), link),
    ),
  );
  expect(targets.length).toBeGreaterThan(50);
  expect(targets.filter((target) => !fs.existsSync(target))).toEqual([]);
});

test('the example program uses the library API', () => {
  const shop = new Shop().library('PROD', parts);
  expect(
    execFileSync(process.execPath, [`${root}/examples/impact.mjs`, 'prod', 'part'], {
      env: shop.env,
      encoding: 'utf8',
    }),
  ).toBe('EDIT\nLIST\nMENU\n');
});
