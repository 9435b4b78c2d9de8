import { compareText } from '../../base/collections';
import { matchesName } from '../../base/names';
import { Shelf } from '../../library/shelf';
import type { DataSet } from '../../scan/findings';
import type { Site } from '../../site/site';
import { chosenMembers, memberRow, type MemberRequest, type MemberRow } from './members';

export interface DataSetRow extends MemberRow, Omit<DataSet, 'name'> {
  dataSet: string;
}

/** The data sets that jobs and procedures name, by the source as it is now. `pattern` may be generic. */
export function findDataSets(site: Site, request: MemberRequest, pattern = '*ALL'): DataSetRow[] {
  return chosenMembers(new Shelf(site), request)
    .flatMap((member) =>
      (member.findings.dataSets ?? []).map(({ name, ...use }) => ({ ...memberRow(member), dataSet: name, ...use })),
    )
    .filter(({ dataSet }) => matchesName(pattern, dataSet) || dataSet.startsWith(`${pattern}(`))
    .sort((a, b) => compareText(a.dataSet, b.dataSet) || compareText(a.path, b.path) || a.line - b.line);
}
