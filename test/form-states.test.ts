import { createRequire } from 'node:module';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { statuses } from '../src/change/forms/status';
import { root, Shop } from './support/shop';

const chgctl = createRequire(import.meta.url)(root);
const names = ['A.txt', 'B.txt'];
const onForm = [
  'approve',
  'approve',
  'approve',
  'deny',
  'run',
  'run',
  'run',
  'backOut',
  'backOut',
  'backIn',
  'commit',
  'copy',
] as const;
const step = fc.oneof(
  { weight: 1, arbitrary: fc.record({ kind: fc.constant('change'), member: fc.constantFrom(...names) }) },
  { weight: 9, arbitrary: fc.record({ kind: fc.constantFrom(...onForm), back: fc.constantFrom(0, 0, 0, 0, 1, 1, 2) }) },
);

/** Statuses that a command passes through are never seen from outside it. */
const passing = ['RUNNING', 'FIN-OK'];
const reachable = (from: string): string[] =>
  statuses[from].to.flatMap((to) => (passing.includes(to) ? reachable(to) : [to]));

test('in any order of commands, statuses follow the table and production is what the standing forms made it', async () => {
  const seen = new Set<string>();
  const property = fc.asyncProperty(fc.array(step, { minLength: 50, maxLength: 60 }), async (steps) => {
    const shop = new Shop();
    const first = Object.fromEntries(names.map((name) => [name, 'first']));
    shop.write('PROD', first);
    const site = await chgctl.openSite({ home: shop.path('site') });
    const approver = await chgctl.openSite({ home: shop.path('site'), as: 'APPROVER' });
    for (const library of ['DEV', 'PROD']) chgctl.createLibrary(site, library, { dir: shop.path(library) });
    await chgctl.createApplication(site, 'APP', { devLibrary: 'DEV' });
    await chgctl.addLevel(site, 'APP', 1, { library: 'PROD', levelType: '*PRD', approvers: ['APPROVER'] });
    await chgctl.startControl(site, 'PROD');
    const installed = new Map<number, Record<string, string>>();
    let standing: number[] = [];

    for (const [index, { kind, member, back }] of steps.entries()) {
      const before = chgctl.listForms(site);
      const form = before.at(-1 - back)?.form ?? 1;
      const offered = shop.tree('DEV');
      try {
        if (kind === 'change') {
          await chgctl.checkOut(site, { objects: [{ name: member }] });
          shop.write('DEV', { [member]: `edit ${index}` });
          await chgctl.addForm(site, { objects: [{ name: member }] });
        } else {
          const { lines } = await chgctl[`${kind}Form`](kind === 'approve' || kind === 'deny' ? approver : site, form);
          if (kind === 'run') installed.set(form, { [lines[0].path]: offered[lines[0].path] });
          if (kind === 'run' || kind === 'backIn') standing.push(form);
          if (kind === 'backOut') standing = standing.filter((each) => each !== form);
        }
      } catch (error) {
        if (!(error instanceof chgctl.ChangeError)) throw error;
      }
      for (const { form: number, status } of before) {
        const { status: now } = chgctl.getForm(site, number);
        expect([status, ...reachable(status)]).toContain(now);
        seen.add(now);
      }
      expect(shop.tree('PROD')).toEqual(Object.assign({}, first, ...standing.map((each) => installed.get(each))));
    }
    expect(await chgctl.verifyLibrary(site, 'PROD')).toEqual([]);
    for (const each of [site, approver]) each.close();
  });
  await fc.assert(property, { seed: 400, numRuns: 15, endOnFailure: true });
  expect([...seen]).toEqual(expect.arrayContaining(['APL-PN', 'READY', 'DENIED', 'RAN-OK', 'BACKOUT', 'COMMITTED']));
});
