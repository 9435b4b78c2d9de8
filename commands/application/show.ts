import type { Application, Level } from '../../src/change/applications';
import { pairs, table, type View } from '../../src/cli/view';

export function showLevel({ app, level, library, levelType, approvers, quorum }: Level): View {
  const approval =
    approvers.length === 0
      ? ''
      : `, and needs approval from ${approvers.length > 1 ? `${quorum} of ` : ''}${approvers.join(', ')}`;
  return `Level ${level} of ${app} is ${levelType === '*PRD' ? 'production' : 'test'} library ${library}${approval}.`;
}

export function showApplications(applications: readonly Application[]): View {
  if (applications.length === 0) return 'There are no applications. Make one: chgctl crtapp NAME DEVLIB';
  return applications.map((application, index) => [
    index > 0 && '',
    pairs({
      Application: `${application.app}  ${application.text}`,
      Development: application.devLibrary,
      'Cross-reference': application.xrefTable,
      External: application.externalObjects.join(' '),
    }),
    table(
      application.levels,
      {
        LEVEL: 'level',
        LIBRARY: 'library',
        TYPE: 'levelType',
        DLTFROM: 'deleteFrom',
        COMPILE: (level) => (level.compileRequired ? 'required' : 'optional'),
        QUORUM: (level) => (level.approvers.length > 0 ? level.quorum : null),
        APPROVERS: (level) => level.approvers.join(' '),
      },
      `It has no levels. Add one: chgctl addapplvl ${application.app} 1 LIBRARY`,
    ),
  ]);
}
