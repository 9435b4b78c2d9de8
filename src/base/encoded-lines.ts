import { isAscii, isUtf8 } from 'node:buffer';
import { charactersOf, decode, isEbcdicPage, pieceDecoder, utf16Order } from './decode';
import { fixedRecords } from './source-lines';

const [UTF_16BE, UTF_16LE, UTF_8] = [1200, 1202, 1208];

export interface EncodedLine {
  text: string;
  /** Its bytes without the line end, one code unit to a character. Nothing is lost in this form. */
  raw: string;
  ending: string;
}

/** A member as lines, which can be put together again byte for byte, or with other lines in the same encoding. */
export class EncodedLines {
  readonly lines: EncodedLine[];
  /** The length of its records, if it has no line ends. */
  readonly recordLength: number | undefined;
  private readonly mark: string;
  private readonly tail: string;

  /** Undefined for content that is not text. `ccsid` is its library's. */
  static read(bytes: Buffer, ccsid?: number | null): EncodedLines | undefined {
    const decoded = decode(bytes, ccsid);
    const wide = utf16Order(bytes);
    if (!decoded || (wide && bytes.length % 2 !== 0)) return undefined;
    if (wide) return new EncodedLines(bytes, wide === 'utf-16le' ? UTF_16LE : UTF_16BE);
    return new EncodedLines(bytes, decoded.guessed ?? (isUtf8(bytes) ? UTF_8 : (ccsid ?? UTF_8)));
  }

  private constructor(
    private readonly bytes: Buffer,
    readonly ccsid: number,
  ) {
    const ebcdic = isEbcdicPage(ccsid);
    const whole = this.isWide ? this.swapped(bytes).toString('utf16le') : bytes.toString('latin1');
    this.mark = ['\ufeff', '\xef\xbb\xbf'].find((mark) => !ebcdic && whole.startsWith(mark)) ?? '';
    this.tail = whole.endsWith(ebcdic ? '\x3f' : '\x1a') ? whole.slice(-1) : '';
    const body = whole.slice(this.mark.length, whole.length - this.tail.length);
    // eslint-disable-next-line no-control-regex -- EBCDIC's new-line character is one
    const parts = body.split(ebcdic ? /(\r?[\x15\x25]|\r)/ : /(\r?\n|\r)/);
    const toText = pieceDecoder(ccsid, false);
    const textOf = (raw: string): string => (this.isWide ? raw : toText(Buffer.from(raw, 'latin1'), true));
    const [record, second] =
      parts.length === 1 && textOf(body).length === body.length ? fixedRecords(textOf(body)) : [];
    const length = (this.recordLength = second === undefined ? undefined : record?.length);
    const raws = length
      ? Array.from({ length: body.length / length }, (_, at) => body.slice(at * length, (at + 1) * length))
      : parts.filter((raw, at) => at % 2 === 0 && (raw !== '' || at < parts.length - 1));
    this.lines = raws.map((raw, at) => ({ raw, text: textOf(raw), ending: parts[at * 2 + 1] ?? '' }));
  }

  private get isWide(): boolean {
    return this.ccsid === UTF_16LE || this.ccsid === UTF_16BE;
  }

  private swapped(bytes: Buffer): Buffer {
    return this.ccsid === UTF_16BE ? Buffer.from(bytes).swap16() : bytes;
  }

  /** Whether the other's lines can stand among these as they are. Plain ASCII fits any encoding that extends it. */
  agreesWith(other: EncodedLines): boolean {
    const both = [this, other];
    const extendAscii = both.every((each) => !each.isWide && !isEbcdicPage(each.ccsid));
    return this.ccsid === other.ccsid || (extendAscii && both.some((each) => isAscii(each.bytes)));
  }

  /** The text in this encoding, as a line's `raw`. Undefined if the encoding lacks one of its characters. */
  encode(text: string): string | undefined {
    if (this.isWide) return text;
    if (text.includes('\ufffd')) return undefined;
    if (this.ccsid === UTF_8) return Buffer.from(text).toString('latin1');
    const characters = charactersOf(this.ccsid) ?? String.fromCharCode(...Array(128).keys());
    const codes = [...text].map((character) => characters.indexOf(character));
    return codes.includes(-1) ? undefined : Buffer.from(codes).toString('latin1');
  }

  /** A file of these lines, with this one's byte-order mark, line ends or record length, and end mark. */
  join(lines: readonly Pick<EncodedLine, 'raw' | 'ending'>[]): Buffer {
    const usual = this.lines[0]?.ending || (isEbcdicPage(this.ccsid) ? '\x15' : '\n');
    const [length, unended] = [this.recordLength, this.lines.at(-1)?.ending === ''];
    const body = lines.map(({ raw, ending }, at) =>
      length
        ? raw.padEnd(length, this.encode(' '))
        : raw + (unended && at === lines.length - 1 && raw !== '' ? '' : ending || usual),
    );
    const whole = this.mark + body.join('') + this.tail;
    return this.isWide ? this.swapped(Buffer.from(whole, 'utf16le')) : Buffer.from(whole, 'latin1');
  }
}
