import { ChangeError } from '../../base/error';
import { listAudit, now, type AuditRow } from '../../site/audit';
import { verifyAudit } from '../../site/audit-chain';
import type { Site } from '../../site/site';
import { getApplication, getLevel, listApplications, type Level } from '../applications';
import { getFormHeader, listForms, type FormName } from '../forms/form';
import { steadily } from '../install/lock';
import { FormRecords, type FormEvidence } from './forms';
import { DAY, levelEvidence } from './levels';
import { answersTo, MOST_UNCHECKED_DAYS, type Answer, type Facts } from './questions';

export interface EvidenceRequest {
  /** One form. Without it, those that went in or out in the period. */
  form?: FormName;
  app?: string;
  /** Without it, production. */
  level?: number;
  /** ISO times: from the first, and before the second. */
  from?: string;
  to?: string;
  diffs?: boolean;
  /** A head of the audit that was kept elsewhere. */
  head?: string;
}

export interface Evidence extends Facts {
  madeBy: string;
  home: string;
  scope: { form: number | null; app: string | null; level: number | null; from: string | null; to: string | null };
  answers: Answer[];
  /** Each time that a safeguard was set aside: on these forms, and in a period's report also on none. */
  overrides: AuditRow[];
  /** Whether the audit, and each form's approvals and record of install, agree. */
  trustworthy: boolean;
}

const installs = ['RUNFORM', 'BCKOUTFORM', 'BCKINFORM', 'RJTFORM'];

const weekBefore = (time: string): string => new Date(Date.parse(time) - MOST_UNCHECKED_DAYS * DAY).toISOString();

function levelsIn(site: Site, { app, level }: EvidenceRequest): Level[] {
  if (level !== undefined) return [getLevel(getApplication(site, app), level)];
  const applications = app === undefined ? listApplications(site) : [getApplication(site, app)];
  return applications.flatMap(({ levels }) => levels).filter(({ levelType }) => levelType === '*PRD');
}

function formsIn(site: Site, levels: readonly Level[], { from, to }: EvidenceRequest): number[] {
  const moved = new Set(
    installs.flatMap((action) => listAudit(site, { action, outcome: 'done', from, to })).map(({ form }) => form),
  );
  // A form whose audit rows were removed still shows, by its own time.
  const ranThen = (ran: string | null): boolean =>
    ran !== null && ran >= (from ?? ran) && (to === undefined || ran < to);
  return levels
    .flatMap(({ app, level }) => listForms(site, { app, level }))
    .filter(({ form, ran }) => moved.has(form) || ranThen(ran))
    .map(({ form }) => form)
    .sort((left, right) => left - right);
}

/** What an auditor asks about a form or a period, with the records that answer it. */
export function gatherEvidence(site: Site, request: EvidenceRequest): Promise<Evidence> {
  const { from, to, diffs = true, head } = request;
  if (request.form !== undefined && (request.app ?? request.level ?? from ?? to) !== undefined)
    throw new ChangeError(
      'badValue',
      'A report is of one form, or of a period.',
      'Give FORM alone, or APP, LEV, FROM and TO without it.',
    );
  if (from !== undefined && to !== undefined && to <= from)
    throw new ChangeError('badValue', 'The period ends before it begins.', 'Give FROM a time before TO.');
  return steadily(site, async () => {
    const single = request.form === undefined ? undefined : getFormHeader(site, request.form);
    const levels = levelsIn(site, single ? { app: single.app, level: single.level } : request);
    const records = new FormRecords(site, diffs);
    const forms: FormEvidence[] = [];
    for (const form of single ? [single.form] : formsIn(site, levels, request))
      forms.push(await records.evidenceOf(form));
    const facts: Facts = {
      made: now(),
      hardenedSince: site.hardenedSince,
      chain: verifyAudit(site, head),
      levels: levels.map((level) =>
        levelEvidence(site, level, single ? { from: weekBefore(single.created) } : { from, to }),
      ),
      forms,
    };
    const overrides = [
      ...forms.flatMap(({ audit }) => audit.filter(({ outcome }) => outcome === 'override')),
      ...(single ? [] : listAudit(site, { outcome: 'override', from, to }).filter(({ form }) => form === null)),
    ];
    return {
      madeBy: site.user,
      home: site.home,
      scope: {
        form: single?.form ?? null,
        app: request.app ?? null,
        level: request.level ?? null,
        from: from ?? null,
        to: to ?? null,
      },
      trustworthy:
        facts.chain.intact &&
        forms.every(({ sealed, approvals }) => sealed !== false && approvals.every(({ confirmed }) => confirmed)),
      answers: answersTo(facts),
      ...facts,
      overrides: overrides.sort((left, right) => left.id - right.id),
    };
  });
}
