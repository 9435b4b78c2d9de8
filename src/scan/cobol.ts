import { foldName } from '../base/names';
import { scanCics } from './cics';
import { cobolTokens, type CobolToken } from './cobol-text';
import { compileTime, type Collector } from './collector';
import { scanEmbeddedSql } from './embedded-sql';
import { strongerUsage, type Source, type Usage } from './findings';
import { Values, type Origin } from './values';

const words = (text: string): Set<string> => new Set(text.split(' '));
const controlFlow = words('IF ELSE END-IF EVALUATE WHEN END-EVALUATE PERFORM END-PERFORM GO SECTION ON NOT AT INVALID');
const verbs = words(
  'ACCEPT ADD CALL CANCEL CLOSE COMPUTE CONTINUE COPY DELETE DISPLAY DIVIDE EXIT GOBACK INITIALIZE INSPECT MOVE MULTIPLY OPEN READ ' +
    'RETURN REWRITE SEARCH SET SORT START STOP STRING SUBTRACT UNSTRING WRITE',
);
const commentEntries = words('AUTHOR INSTALLATION DATE-WRITTEN DATE-COMPILED SECURITY REMARKS');
const openModes: Record<string, Usage | undefined> = {
  INPUT: 'Input',
  OUTPUT: 'Output',
  EXTEND: 'Output',
  'I-O': 'Update',
};
const hostDevice = /^(DATABASE|DISK|WORKSTATION|FORMATFILE|PRINTER|TAPEFILE|DISKETTE)-(.+?)(-SI)?$/;
const hostWords = words('LIKE INDIC INDICATOR INDICATORS EXTERNALLY-DESCRIBED-KEY SUBFILE LOCAL-DATA TRANSACTION');

export function scanCobol({ lines }: Source, collector: Collector): void {
  new CobolScanner(cobolTokens(lines), collector).run();
}

class CobolScanner {
  private at = 0;
  private readonly values = new Values();
  private readonly files = new Map<string, { name: string; line: number; usage: Usage }>();
  private section = '';
  private depth = 0;

  constructor(
    private readonly tokens: CobolToken[],
    private readonly collector: Collector,
  ) {}

  run(): void {
    for (let token; (token = this.tokens[this.at++]);) {
      if (token.kind === 'word') this.word(token);
      else if (token.kind === 'exec') this.exec(token);
      else if (token.kind === 'period') this.sentence();
    }
    for (const { name, usage, line } of this.files.values()) this.collector.add('*FILE', name, usage, line);
    this.values.report(this.collector);
    if (!this.collector.findings.entry) this.collector.findings.role = 'fragment';
  }

  private keyword(ahead = 0): string {
    const token = this.tokens[this.at + ahead];
    return token && token.kind !== 'string' && token.kind !== 'exec' ? token.text : '';
  }

  private accept(...keywords: string[]): boolean {
    const found = keywords.includes(this.keyword());
    if (found) this.at++;
    return found;
  }

  /** The rest of the statement, up to a period or the next verb. */
  private operands(): CobolToken[] {
    const start = this.at;
    for (let token; (token = this.tokens[this.at]) && token.kind !== 'period' && token.kind !== 'exec'; this.at++) {
      if (
        token.kind === 'word' &&
        (verbs.has(token.text) || controlFlow.has(token.text) || token.text.startsWith('END-'))
      )
        break;
    }
    return this.tokens.slice(start, this.at);
  }

  private word({ text, line }: CobolToken): void {
    if (controlFlow.has(text)) this.values.branch();
    if (hostWords.has(text)) this.collector.hostOnly(`the IBM i extension ${text}`);
    if (this.keyword() === 'SECTION' || this.keyword() === 'DIVISION') {
      if (this.section !== 'PROCEDURE' || text.startsWith('ID')) this.section = text;
      if (text === 'PROCEDURE') this.parameters();
    } else if (commentEntries.has(text) && this.section.startsWith('ID')) {
      while (this.at < this.tokens.length && this.keyword(1) !== 'DIVISION') this.at++;
    } else if (text === 'PROGRAM-ID') this.program();
    else if (text === 'COPY') this.copy();
    else if (text === 'CALL') this.call();
    else if (text === 'SELECT') this.select(line);
    else if (text === 'OPEN') this.open();
    else if (text === 'MOVE') this.move();
    else if (text === 'ENTRY' && this.tokens[this.at]?.kind === 'string')
      this.collector.alias(foldName(this.tokens[this.at]?.text ?? ''));
    else if (['ACCEPT', 'INTO', 'INSPECT', 'USING'].includes(text)) this.changed(this.operands());
  }

  private changed(tokens: CobolToken[]): void {
    for (const { kind, text } of tokens) if (kind === 'word') this.values.assign(text, 'unknown');
  }

  /** After a period: a data item may begin here. */
  private sentence(): void {
    this.values.branch();
    if (!/^\d\d?$/.test(this.keyword()) || this.section === 'PROCEDURE') return;
    const name = this.keyword(1);
    let initial: Origin | undefined;
    let elementary = false;
    for (let ahead = 2; this.at + ahead < this.tokens.length && this.keyword(ahead) !== '.'; ahead++) {
      const keyword = this.keyword(ahead);
      elementary ||= keyword.startsWith('PIC');
      if (keyword === 'REDEFINES' || keyword === 'OCCURS') return;
      if (keyword === 'VALUE')
        initial = this.originOf(this.tokens[this.at + ahead + (this.keyword(ahead + 1) === 'IS' ? 2 : 1)]);
    }
    if (elementary && /^(WORKING|LOCAL)-STORAGE$/.test(this.section)) this.values.declare(name, initial);
  }

  private originOf(token: CobolToken | undefined): Origin {
    if (token?.kind === 'string') return { literal: token.text };
    if (token?.kind !== 'word') return 'unknown';
    return /^(SPACES?|LOW-VALUES?)$/.test(token.text) ? { literal: '' } : { variable: token.text };
  }

  private program(): void {
    this.accept('.');
    const token = this.tokens[this.at++];
    if (!token) return;
    const name = token.kind === 'string' ? token.text : token.written;
    // A further program in the member is nested or batched, and a call of it stays inside.
    if (this.depth++ > 0) return this.collector.defines('*PGM', foldName(name));
    this.collector.findings.entry = { name, parameters: 0 };
    this.collector.alias(foldName(name));
  }

  private parameters(): void {
    this.at++;
    const { entry } = this.collector.findings;
    if (!this.accept('USING') || !entry || this.depth > 1) return;
    const names = this.operands().map(({ text }) => text);
    const end = names.findIndex((name) => name === 'RETURNING' || name === 'GIVING');
    entry.parameters = names
      .slice(0, end < 0 ? undefined : end)
      .filter((name) => !/^(BY|REFERENCE|VALUE|OPTIONAL)$/.test(name)).length;
  }

  private copy(): void {
    const spelling = (token: CobolToken | undefined): string =>
      token?.kind === 'string' ? token.text : (token?.written ?? '');
    const member = this.tokens[this.at++];
    if (member?.kind !== 'word' && member?.kind !== 'string') return;
    const place = this.accept('OF', 'IN') ? this.tokens[this.at++] : undefined;
    if (place && /^DD[SRX]{0,2}-/.test(member.text)) {
      this.collector.hostOnly('COPY DDS');
      this.collector.add('*FILE', spelling(place).replace('-', '/'), 'REF', member.line, compileTime);
    } else this.collector.copy(place ? `${spelling(place)}/${spelling(member)}` : spelling(member), member.line);
    // Replacement text is no code.
    for (let inText = false; this.at < this.tokens.length && (inText || this.keyword() !== '.'); this.at++) {
      if (this.keyword() === '==') inText = !inText;
      else if (!inText && verbs.has(this.keyword())) break;
    }
  }

  private call(): void {
    if (this.accept('LINKAGE')) this.collector.hostOnly('CALL LINKAGE');
    while (this.accept('TYPE', 'IS', 'STATIC'));
    const bound = this.accept('PROCEDURE', 'PRC');
    if (bound || this.accept('PROGRAM', 'PGM')) this.collector.hostOnly(`CALL ${bound ? 'PROCEDURE' : 'PROGRAM'}`);
    const called = this.tokens[this.at];
    if (called?.kind === 'word') this.values.use(called.text, '*PGM', 'PGM-CALL', called.line);
    else if (called?.kind !== 'string') return;
    else if (bound)
      this.collector.add('*PROCEDURE', called.text, 'BIND', called.line, { compileTime: true, lenient: true });
    else if (/^(CBL_|C\$|SYSTEM$)/.test(called.text)) return;
    else if (/^[\w-]+$/.test(called.text))
      this.collector.add('*PGM', { name: foldName(called.text) }, 'PGM-CALL', called.line);
    else this.collector.add('*PGM', called.text, 'PGM-CALL', called.line);
    this.at++;
  }

  private select(line: number): void {
    this.accept('OPTIONAL');
    const file = this.keyword();
    if (this.keyword(1) !== 'ASSIGN') return;
    this.at += 2;
    this.accept('TO');
    if (this.accept('USING', 'DYNAMIC')) return;
    const assigned = this.tokens[this.at];
    if (assigned?.kind !== 'word' || /^(DISK|PRINTER|KEYBOARD|DISPLAY)$/.test(assigned.text)) return;
    const onHost = hostDevice.exec(assigned.text)?.[2];
    if (onHost !== undefined) this.collector.hostOnly('IBM i files');
    // On z/OS, all before the last hyphen is commentary on the DD name.
    this.files.set(file, {
      name: onHost ?? assigned.text.slice(assigned.text.lastIndexOf('-') + 1),
      line,
      usage: 'Not given',
    });
  }

  private open(): void {
    let mode: Usage = 'Not given';
    for (const { text } of this.operands()) {
      mode = openModes[text] ?? mode;
      const file = this.files.get(text);
      if (file) file.usage = strongerUsage(file.usage, mode);
    }
  }

  private move(): void {
    const operands = this.operands();
    const to = operands.findIndex(({ kind, text }) => kind === 'word' && text === 'TO');
    const origin = to === 1 ? this.originOf(operands[0]) : 'unknown';
    const targets = operands.slice(to + 1);
    const whole = !targets.some(({ kind }) => kind === 'symbol');
    for (const { kind, text } of targets) if (kind === 'word') this.values.assign(text, whole ? origin : 'unknown');
  }

  private exec({ text, line }: CobolToken): void {
    const [prefix = '', product = ''] = /^\s*(\w+)/.exec(text) ?? [];
    const [body, first] = [text.slice(prefix.length), line + prefix.split('\n').length - 1];
    if (/^sql$/i.test(product)) {
      scanEmbeddedSql(body, first, this.collector);
      for (const [, variable = ''] of body.matchAll(/:([\w-]+)/g))
        this.values.assign(variable.toUpperCase(), 'unknown');
    } else if (/^cics$/i.test(product)) scanCics(body, first, this.collector, this.values);
    else this.collector.hostOnly(`EXEC ${product.toUpperCase()}`);
  }
}
