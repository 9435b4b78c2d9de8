import { ChangeError } from '../../base/error';
import { rehearseData, damageFailure, type DataChange } from '../../data/apply';
import { Builder, type BuildPlan, type Outcome } from '../../host/builder';
import { identityOf, keyOf, labelOf, type Member } from '../../library/members';
import { isPlainSource } from '../../library/object-codes';
import type { Shelf } from '../../library/shelf';
import type { Route } from '../applications';
import type { PlannedFile } from '../install/installer';
import { locksFor } from '../locks';
import { toleranceFor } from '../tolerance';
import { contentOf } from '../versions';
import { reviewed } from './approval';
import { clearBelow } from './clear-below';
import { copiesSource, pending, type Form, type FormLine } from './form';
import { checkLine, isLineFailure } from './line-checks';
import { missingDependents, ordered } from './lines';
import { dependentsElsewhere } from './other-applications';
import { Promotion, removalOf, type Move } from './promotion';
import type { InstallRecord, MemberChange } from './record';

/** A form set against the libraries as they are now. */
export interface Prepared {
  form: Form;
  promotion: Promotion;
}

/** All that a run will do, as plain data. */
export interface RunPlan {
  form: Form;
  /** One for each line that cannot be installed. The plan is whole only if there are none. */
  failures: ChangeError[];
  files: PlannedFile[];
  data: DataChange;
  builds: BuildPlan['builds'];
  record: InstallRecord;
}

export interface PlanOptions {
  compile: boolean;
  allowLoss: boolean;
}

/** Brings the lines up to date. For production it derives the dependents again, and adds any that are missing. */
export function prepareForm(shelf: Shelf, route: Route, stored: Form): Prepared {
  const promotion = new Promotion(shelf, route, stored.lines.map(pending));
  const missing = route.level.levelType === '*PRD' ? missingDependents(promotion) : [];
  const added = missing.map((line) => ({
    ...line,
    messages: [`It was missing from the form, and has been added: it ${line.reason}.`],
  }));
  const lines = ordered([...promotion.lines, ...added], promotion.after);
  return { promotion, form: reviewed({ ...stored, lines, warnings: dependentsElsewhere(promotion) }, route.level) };
}

/** Checks and builds every line, away from the libraries. */
export async function planRun({ form, promotion }: Prepared, { compile, allowLoss }: PlanOptions): Promise<RunPlan> {
  const { shelf, route, after } = promotion;
  const { site } = shelf;
  const { library } = route.level;
  const builder = new Builder(site, {
    library,
    graph: after,
    tolerate: toleranceFor(shelf, library),
    skipCompilers: !compile,
  });
  const locks = locksFor(site, route.application);
  const moves = new Map(promotion.moves.map((move) => [move.line, move]));
  const failures: ChangeError[] = [];
  const lines: FormLine[] = [];
  for (const line of form.lines) {
    site.reporter.progress(`Building form ${form.form}`, lines.length + 1, form.lines.length);
    const move = moves.get(line) ?? { line, old: [] };
    try {
      const warnings = checkLine(promotion, move, locks);
      const outcome = await buildLine(promotion, builder, move);
      requireBuilt(route, outcome);
      const messages = [...line.messages, ...warnings, ...outcome.warnings];
      lines.push({
        ...line,
        status: messages.length > 0 ? 'WARNING' : 'OK',
        built: outcome.built,
        notCompiled: outcome.reason ?? null,
        messages,
      });
    } catch (error) {
      if (!isLineFailure(error)) throw error;
      failures.push(error.message.startsWith(labelOf(line)) ? error : error.at(labelOf(line)));
      lines.push({ ...line, status: 'FAILED', messages: [error.message, ...error.details] });
    }
  }
  const taken = failures.length === 0 ? clearBelow(promotion, builder) : [];
  const built: BuildPlan =
    failures.length === 0
      ? builder.finish()
      : { builds: [], artifacts: [], files: { before: [], after: [] }, warnings: [] };
  return {
    form: { ...form, lines, warnings: [...form.warnings, ...built.warnings] },
    failures,
    files: [...promotion.files, ...built.artifacts, ...taken.map(removalOf)],
    data: { ...built.files, library, allowLoss, form: form.form },
    builds: built.builds,
    record: {
      members: memberChanges(promotion),
      builds: built.builds.filter((change) => change.library === library),
      taken: taken.map(({ library, path }) => ({ library, path })),
    },
  };
}

/** Converts the real rows and takes that back, to find what a run would refuse. */
export function withDataChecked(shelf: Shelf, plan: RunPlan): RunPlan {
  const damage = rehearseData(shelf.site, plan.data);
  if (damage.length === 0) return plan;
  const lines = plan.form.lines.map((line): FormLine => {
    const messages = damage
      .filter(({ owner }) => owner === line.object && line.type === '*FILE')
      .map(({ message }) => message);
    return messages.length > 0 ? { ...line, status: 'FAILED', messages } : line;
  });
  return { ...plan, form: { ...plan.form, lines }, failures: [damageFailure(damage)] };
}

const nothing: Outcome = { built: null, warnings: [] };

async function buildLine({ after, route }: Promotion, builder: Builder, { line, old, build }: Move): Promise<Outcome> {
  const { library } = route.level;
  if (line.method === '*NULL') return nothing;
  const gone = line.action === 'delete' ? [line] : old.filter((member) => keyOf(member) !== keyOf(line));
  for (const object of gone)
    if (!isPlainSource(object.type) && after.visible.claimants(object).length === 0) builder.put(library, object, null);
  if (line.action === 'delete') return nothing;
  if (build && !copiesSource(line)) {
    builder.put(library, line, { ...build, objectOnly: true });
    return { built: build.built, reason: build.reason, warnings: [] };
  }
  const member = after.visible.find(line);
  if (!member)
    throw new ChangeError(
      'notFound',
      `Its source is no longer in ${route.libraryList.join(' or ')}.`,
      `Take it off the form: chgctl rmvforml FORM ${line.object}`,
    );
  if (line.method === 'CS' && !isPlainSource(member.type)) return { built: 'copied', warnings: [] };
  if (build && build.fingerprint !== after.fingerprintOf(member)) {
    throw new ChangeError(
      'lineFailed',
      `The object in ${route.from.library} was not built from the source that ${library} will have, so method ${line.method} cannot take it.`,
      `Build it again with chgctl bldlib ${route.from.library}, and promote all that it is compiled against. Or use method CSCO.`,
    );
  }
  return builder.build(member, build);
}

function requireBuilt({ level }: Route, { failure, built, reason }: Outcome): void {
  if (failure) throw failure;
  if (built !== 'verified' || !level.compileRequired) return;
  throw new ChangeError(
    'lineFailed',
    `It can only be verified, since ${reason}, and level ${level.level} has COMPILE(*REQUIRED).`,
    `Give its object code a create command with chgctl chgobjcde, or allow it: chgctl chgapplvl ${level.app} ${level.level} --compile optional`,
  );
}

function memberChanges({ files, moves, after }: Promotion): MemberChange[] {
  const old = new Map(moves.flatMap((move) => move.old).map((member): [string, Member] => [member.path, member]));
  return files.flatMap(({ path, bytes }) => {
    const arriving = bytes ? after.visible.at(path) : undefined;
    const member = arriving ?? old.get(path);
    return member ? [{ ...identityOf(member), before: contentOf(old.get(path)), after: contentOf(arriving) }] : [];
  });
}
