import { groupBy, remember } from '../../base/collections';
import type { Build } from '../../host/builds';
import { keyOf } from '../../library/members';
import { listAudit, type AuditRow } from '../../site/audit';
import type { Site } from '../../site/site';
import { digestOf } from '../forms/approval';
import type { Author } from '../forms/authors';
import { compareForm } from '../forms/changes';
import {
  getForm,
  installedLines,
  promotes,
  type Approval,
  type Form,
  type FormHeader,
  type FormLine,
  type InstalledLine,
} from '../forms/form';
import { isSealed, recordOf, type InstallRecord } from '../forms/record';

export interface ApprovalEvidence extends Approval {
  /** An administrator gave it in this user's name. */
  actedAs: boolean;
  /** The audit has it, for just what the form holds, and before any run. */
  confirmed: boolean;
}

export interface LineEvidence extends Omit<FormLine, 'hash' | 'replaces'> {
  /** The SHA-256 of the member that it replaced, and of what it installed. */
  before: string | null;
  after: string | null;
  /** Of the member, its create command and all that it was built against. */
  fingerprint: string | null;
  /** The SHA-256 of the compiled object. */
  objectHash: string | null;
  /** The forms that had installed this same content at a lower level. Null where the line brings nothing. */
  testedBy: number[] | null;
  diff: string;
}

export interface FormEvidence extends FormHeader {
  /** Stands for what it holds, as an approval does. */
  digest: string;
  authors: Author[];
  approvals: ApprovalEvidence[];
  /** Differs from `ranBy` when an administrator ran it as someone else. */
  actualInstaller: string | null;
  /** These two are null until it has run. The record of the install matches the audit. */
  sealed: boolean | null;
  /** The archive has all that the form replaced. */
  replacedIsArchived: boolean | null;
  lines: LineEvidence[];
  warnings: string[];
  /** Its changes, refusals and overrides. */
  audit: AuditRow[];
}

/** Gathers what is on record about forms. */
export class FormRecords {
  private readonly installed = new Map<string, Map<string, InstalledLine[]>>();

  constructor(
    private readonly site: Site,
    private readonly withDiffs: boolean,
  ) {}

  async evidenceOf(number: number): Promise<FormEvidence> {
    const { site } = this;
    const form = getForm(site, number);
    const { lines, approvals, ...header } = form;
    const audit = listAudit(site, { form: number });
    const run = audit.find(({ action, outcome }) => action === 'RUNFORM' && outcome === 'done');
    const record = form.ran === null ? undefined : recordOf(site, number);
    const changes = this.withDiffs ? (await compareForm(site, number)).lines : [];
    const builds = new Map(record?.builds.flatMap(({ after }) => (after ? [[keyOf(after), after]] : [])));
    const digest = digestOf(form);
    // The review comes after the seal, so it is taken from the audit.
    const review = audit.find(({ action, outcome }) => action === 'RVWFORM' && outcome === 'done');
    const isRecorded = ({ user, actualUser }: Approval): boolean =>
      audit.some(
        (row) =>
          row.action === 'APRFORM' &&
          row.user === user &&
          row.actualUser === actualUser &&
          row.digest === digest &&
          row.id < (run?.id ?? Infinity),
      );
    return {
      ...header,
      reviewedBy: review?.user ?? null,
      reviewed: review?.time ?? null,
      digest,
      authors: record?.authors ?? [],
      approvals: approvals.map((each) => ({
        ...each,
        actedAs: each.user !== each.actualUser,
        confirmed: isRecorded(each),
      })),
      actualInstaller: run?.actualUser ?? null,
      sealed: record ? isSealed(site, number) : null,
      replacedIsArchived: record ? this.holdsReplaced(record) : null,
      lines: lines.map((line, at) => {
        const { diff = '', rowsDiff = '', note = '' } = changes[at] ?? {};
        return { ...this.lineOf(form, line, builds.get(keyOf(line))), diff: diff + rowsDiff || note };
      }),
      audit,
    };
  }

  private lineOf(form: Form, line: FormLine, build: Build | undefined): Omit<LineEvidence, 'diff'> {
    const { hash, replaces, ...facts } = line;
    return {
      ...facts,
      before: replaces,
      after: line.action === 'delete' || !promotes(line) ? null : hash,
      fingerprint: build?.fingerprint ?? null,
      objectHash: build?.artifact?.hash ?? null,
      testedBy: promotes(line) ? this.testsOf(form, line) : null,
    };
  }

  private testsOf({ app, level, ran }: Form, { path, hash, action }: FormLine): number[] {
    const byPath = remember(this.installed, app, () => groupBy(installedLines(this.site, app), (line) => line.path));
    const same = (other: InstalledLine): boolean =>
      action === 'delete' ? other.action === action : other.action !== 'delete' && other.hash === hash;
    return (byPath.get(path) ?? [])
      .filter((other) => other.level < level && other.ran <= (ran ?? other.ran) && same(other))
      .map((other) => other.form);
  }

  private holdsReplaced({ members, builds, rows }: InstallRecord): boolean {
    return [
      ...members.map(({ before }) => before?.hash),
      ...builds.map(({ before }) => before?.artifact?.hash),
      ...rows.map(({ before }) => before),
    ].every((hash) => !hash || this.site.archive.has(hash));
  }
}
