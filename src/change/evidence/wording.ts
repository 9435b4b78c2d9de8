import { universalTime } from '../../base/time';
import { describeUser } from '../../site/audit';
import type { FormEvidence } from './forms';
import type { Evidence } from './report';

export function titleOf({ scope: { form, app, level, from, to } }: Evidence): string {
  if (form !== null) return `Evidence for form ${form}`;
  const period = `${from === null ? '' : `, from ${universalTime(from)}`}${to === null ? '' : `, before ${universalTime(to)}`}`;
  return `Evidence for ${level === null ? 'production' : `level ${level}`}${app === null ? '' : ` of ${app}`}${period}`;
}

export function installerOf({ ranBy, actualInstaller }: FormEvidence): string {
  return ranBy === null ? '' : describeUser({ user: ranBy, actualUser: actualInstaller ?? ranBy });
}
