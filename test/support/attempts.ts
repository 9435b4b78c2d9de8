import { expect } from 'vitest';
import type { Shop } from './shop';

/**
 * Runs commands in one process, and goes on after a refusal. Each gives its result, or its failure as `id: message`.
 * `user` is the person behind the process, and so needs no `--as`.
 */
export function attempts(shop: Shop, commands: string[], user = shop.env.CHGCTL_USER) {
  const usual = shop.env.CHGCTL_USER;
  shop.write('.', { 'attempts.clp': commands.map((command) => `${command}\nMONMSG MSGID(CHG0000)`).join('\n') });
  shop.env.CHGCTL_USER = user;
  try {
    return shop
      .ok('RUNSCRIPT', 'attempts.clp')
      .map(({ result, monitored }) => (monitored ? `${monitored.id}: ${monitored.message}` : result));
  } finally {
    shop.env.CHGCTL_USER = usual;
  }
}

/** A command, and what must come of it: a pattern of its failure, part of its result, or else just success. */
export type Step = string | [command: string, outcome: RegExp | object];

export function expectSteps(shop: Shop, steps: Step[], user?: string) {
  const pairs = steps.map((step) => (typeof step === 'string' ? ([step, undefined] as const) : step));
  const results = attempts(
    shop,
    pairs.map(([command]) => command),
    user,
  );
  for (const [index, [command, outcome]] of pairs.entries()) {
    const [result, place] = [results[index], `step ${index + 1}, ${command}`];
    const failure = typeof result === 'string' ? result : undefined;
    if (outcome instanceof RegExp) expect(failure ?? 'It succeeded.', place).toMatch(outcome);
    else expect(failure, place).toBeUndefined();
    if (outcome && !(outcome instanceof RegExp)) expect(result, place).toMatchObject(outcome);
  }
  return results;
}
