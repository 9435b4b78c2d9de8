import { describeUser } from '../../site/audit';
import type { Evidence } from './report';
import { installerOf } from './wording';

/** The report as one flat table. `record` says what a row is, and each line repeats its form's facts. */
export function evidenceRows({ forms, answers, overrides, levels, chain, made }: Evidence): object[] {
  const lines = forms.flatMap((each) => {
    const {
      form,
      app,
      level,
      library,
      status,
      text,
      reason,
      ticket,
      securityImpact,
      emergency,
      recovers,
      digest,
      ran,
      reviewedBy,
      reviewed,
    } = each;
    const facts = {
      record: 'line',
      form,
      app,
      level,
      library,
      status,
      text,
      reason,
      ticket,
      securityImpact,
      emergency,
      recovers,
      authors: each.authors.map(({ user }) => user).join(' '),
      approvals: each.approvals.map((approval) => `${describeUser(approval)} at ${approval.time}`).join('; '),
      digest,
      time: ran,
      user: installerOf(each),
      reviewedBy,
      reviewed,
    };
    return each.lines.map(
      ({
        object,
        type,
        path,
        action,
        method,
        built,
        before,
        after,
        fingerprint,
        objectHash,
        rowsHash,
        testedBy,
        diff,
      }) => ({
        ...facts,
        object,
        type,
        path,
        action,
        method,
        built,
        before,
        after,
        fingerprint,
        objectHash,
        rowsHash,
        testedBy: testedBy?.join(' '),
        diff,
      }),
    );
  });
  return [
    ...lines,
    ...answers.flatMap(({ question, answer, exceptions }) => [
      { record: 'answer', question, text: answer },
      ...exceptions.map(({ form, text }) => ({ record: 'exception', form, question, text })),
    ]),
    ...overrides.map((row) => ({
      record: 'override',
      form: row.form,
      time: row.time,
      user: describeUser(row),
      action: row.action,
      text: row.detail,
    })),
    ...levels.flatMap(({ app, level, library, driftChecks }) =>
      driftChecks.map(({ time, user, drift }) => ({
        record: 'drift check',
        app,
        level,
        library,
        time,
        user,
        text: drift || 'no drift',
      })),
    ),
    { record: 'audit head', time: made, digest: chain.head },
  ];
}
