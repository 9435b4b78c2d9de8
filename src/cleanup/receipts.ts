import fs from 'node:fs';
import { notFound } from '../base/wording';
import { getFormHeader } from '../change/forms/form';
import { audited, now } from '../site/audit';
import type { Site } from '../site/site';
import { fileOf, type Place } from './places';

/** Where the members of a form that came from another system wait until they are installed. */
export interface Receipt {
  receipt: number;
  /** Where they came from, for people. */
  origin: string;
  made: string;
  folder: string;
  /** The forms that take members from it. */
  forms: number[];
}

export function placeOfReceipt({ home }: Site, receipt: number): Place {
  return { root: home, path: `receipts/${String(receipt).padStart(7, '0')}` };
}

export function listReceipts(site: Site): Receipt[] {
  return site.database
    .all<Pick<Receipt, 'receipt' | 'origin' | 'made'>>('SELECT * FROM receipts ORDER BY receipt')
    .map((row) => ({
      ...row,
      folder: fileOf(placeOfReceipt(site, row.receipt)),
      forms: site.database.column('SELECT form FROM receiptForms WHERE receipt = ? ORDER BY form', row.receipt),
    }));
}

/** Makes an empty folder. Its row comes first, so that MDCLEAN knows it as the site's even after a kill. */
export function addReceipt(site: Site, origin: string): Receipt {
  const made = now();
  const receipt = audited(site, 'RECEIPT', `From ${origin}`, () =>
    Number(site.database.run('INSERT INTO receipts VALUES (NULL, ?, ?)', origin, made).lastInsertRowid),
  );
  const folder = fileOf(placeOfReceipt(site, receipt));
  fs.mkdirSync(folder, { recursive: true });
  return { receipt, origin, made, folder, forms: [] };
}

/** The receipt then stays until that form has run, or is denied or deleted. The caller holds the site's lock. */
export function drawOnReceipt(site: Site, receipt: number, form: number): void {
  getFormHeader(site, form);
  if (!site.database.get('SELECT 1 FROM receipts WHERE receipt = ?', receipt))
    throw notFound('Receipt', String(receipt), [], 'wrkaudit --action RECEIPT');
  const save = (): unknown => site.database.run('INSERT OR IGNORE INTO receiptForms VALUES (?, ?)', receipt, form);
  audited(site, 'RECEIPT', `Takes members from receipt ${receipt}`, save, { form });
}

export function forgetReceipt(site: Site, receipt: number): void {
  site.database.run('DELETE FROM receipts WHERE receipt = ?', receipt);
}
