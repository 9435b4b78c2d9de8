import { ChangeError } from '../../base/error';

/** A line of a batch file, which knows where it came from, since SCL may be put together from several. */
export interface Line extends Origin {
  text: string;
}

export interface Origin {
  file: string;
  line: number;
}

export function placeOf({ file, line }: Origin): string {
  return `${file}, line ${line}`;
}

export function notHonoured(what: string, hint: string, details: readonly string[] = []): ChangeError {
  return new ChangeError('notHonoured', `${what} is not honoured.`, hint, details);
}

/** What lies outside the inventory: a DD name, a data set, or a UNIX folder. */
export interface FileName {
  kind: 'DD' | 'DSN' | 'PATH';
  name: string;
}

/** All that a FROM or a TO can say. Each action takes the parts that it needs. */
export interface Location {
  environment?: string;
  system?: string;
  subsystem?: string;
  type?: string;
  /** An id, or a number. */
  stage?: string | number;
  element?: string;
  file?: FileName;
  member?: string;
}

export interface ElementOptions {
  ccid?: string;
  comment?: string;
  updateIfPresent?: boolean;
  deleteInput?: boolean;
  overrideSignout?: boolean;
  bypassGenerate?: boolean;
  processorGroup?: string;
  replace?: boolean;
  noSignout?: boolean;
  search?: boolean;
  synchronize?: boolean;
  withHistory?: boolean;
  jump?: boolean;
  bypassDelete?: boolean;
  signout?: 'release' | 'retain' | { to: string };
  source?: 'copyBack' | 'none';
}

export interface CcidTest {
  of: 'CURRENT' | 'ALL' | 'RETRIEVE';
  masks: string[];
}

interface Statement extends Origin {
  /** A name or a mask. */
  name: string;
  /** The STOPRC that is in force. */
  stopCode: number;
}

export type ElementVerb = 'ADD' | 'UPDATE' | 'RETRIEVE' | 'MOVE' | 'GENERATE' | 'DELETE' | 'SIGNIN' | 'TRANSFER';

/** An action with all that SET says filled in. */
export interface ElementAction extends Statement {
  subject: 'ELEMENT';
  verb: ElementVerb;
  through?: string;
  from: Location;
  to: Location;
  where?: CcidTest;
  options: ElementOptions;
}

export const packageStatuses = [
  'IN-EDIT',
  'IN-APPROVAL',
  'DENIED',
  'APPROVED',
  'IN-EXECUTION',
  'EXEC-FAILED',
  'EXECUTED',
  'COMMITTED',
] as const;

export type PackageStatus = (typeof packageStatuses)[number];

export interface PackageOptions {
  copyFrom?: string;
  importFrom?: Pick<Location, 'file' | 'member'>;
  append?: boolean;
  description?: string;
  emergency?: boolean;
  sharable?: boolean;
  promotion?: boolean;
  backoutEnabled?: boolean;
  /** ISO times. */
  window?: { notBefore: string | null; notAfter: string | null };
  notes?: string[];
  validate?: 'yes' | 'warn' | 'no';
  statuses?: PackageStatus[];
  olderThanDays?: number;
  keepHistory?: boolean;
}

export type PackageVerb =
  'DEFINE' | 'CAST' | 'APPROVE' | 'DENY' | 'EXECUTE' | 'BACKOUT' | 'BACKIN' | 'COMMIT' | 'RESET' | 'DELETE';

export interface PackageAction extends Statement {
  subject: 'PACKAGE';
  verb: PackageVerb;
  options: PackageOptions;
}

export type SclAction = ElementAction | PackageAction;
