import { expect, test } from 'vitest';
import { brief, Shop } from './support/shop';

function run(script: string | Buffer, ...words: string[]) {
  const shop = new Shop();
  shop.write('.', { 's.clp': script });
  return { shop, ...shop.run(['runscript', 's.clp', ...words]) };
}

test('variables, loops, conditions and results', () => {
  const { stderr, status, shop } = run(
    `PGM PARM(&PREFIX)
     DCL &PREFIX *CHAR
     DCL VAR(&N) TYPE(*DEC) VALUE(1)
     DOWHILE COND(&N *LE 2)
       ADDXRFTBL XRFTBL(&PREFIX *CAT %CHAR(&N)) /* a comment */ TEXT('Table +
          number')
       CHGVAR &N (&N + 1)
     ENDDO
     wrkxrftbl --json
     IF (%RESULT(COUNT) *EQ 3) THEN(SNDPGMMSG ('Tables:' *BCAT %RESULT(COUNT)))
     ELSE CMD(SNDPGMMSG 'wrong')`,
    'T',
  );
  expect({ status, stderr }).toEqual({ status: 0, stderr: 'Tables: 3\n' });
  expect(brief(shop.ok('WRKXRFTBL'), 'xrefTable', 'text').slice(1)).toEqual(['T1 Table number', 'T2 Table number']);
});

test('it stops at the first failure that no MONMSG covers, and names the line', () => {
  const { shop, status, stdout, stderr } = run(
    'WRKOBJ NOLIB\nMONMSG CHG0300\nADDXRFTBL A\nADDXRFTBL A\nMONMSG CHG0301\nADDXRFTBL B\n',
  );
  expect({ status, stdout }).toEqual({ status: 1, stdout: 'Cross-reference table A is added.\n' });
  expect(stderr).toMatch(/^CHG0302: s\.clp:4: Cross-reference table A exists already/);
  expect(brief(shop.ok('WRKXRFTBL'), 'xrefTable')).toEqual(['A', 'DEFAULT']);
});

test('a MONMSG for the whole script can go to a label', () => {
  const { status, stderr } = run(
    'PGM\nMONMSG CHG0000 EXEC(GOTO FAILED)\nDSPFORM 9\nRETURN\nFAILED: SNDPGMMSG (%RESULT(ID)) MSGTYPE(*ESCAPE)\n',
  );
  expect([status, stderr.split('\n')[0]]).toEqual([1, 'CHG0601: s.clp:5: CHG0301']);
});

test.each([
  ['ADDXRFTBL A\nWRKOBJRF X', /^CHG0101: s\.clp:2: There is no command WRKOBJRF/],
  ['ADDXRFTBL A\nWRKOBJ LBI(X)', /^CHG0102: s\.clp:2:/],
  ['ADDXRFTBL A\nWRKOBJ +\n  LIB(X', /^CHG0105: s\.clp:3: This parenthesis is never closed, at column 6/],
  ['ADDXRFTBL A\nRUNFORM', /^CHG0104: s\.clp:2: RUNFORM needs FORM/],
  ['ADDXRFTBL A\nGOTO NOWHERE', /There is no label NOWHERE/],
])('a mistake in %j stops it before it changes anything', (script, message) => {
  const { shop, status, stderr } = run(script);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect(shop.ok('DSPSITE').exists).toBe(false);
});

test('a value is never syntax', () => {
  const value = "x') DIR('/elsewhere; $(touch made) --lib";
  const { shop, stdout } = run(
    "PGM PARM(&V)\nDCL &V *CHAR\nCRTLIB A TEXT(&V)\ncrtlib B --text &V\nQSH CMD('printf %s &V')\n",
    `--parm=${value}`,
  );
  expect(brief(shop.ok('WRKLIB'), 'text')).toEqual([value, value]);
  expect(stdout.endsWith(value)).toBe(true);
});

test.each([
  ['UTF-16', Buffer.from("\ufeffaddxrftbl a 'Año'\r\n", 'utf16le')],
  ['Latin-1 with an end-of-file mark', Buffer.from("ADDXRFTBL A 'Año'\r\n\x1a", 'latin1')],
  ['UTF-8 with a mark and tabs', Buffer.from("\ufeff\tADDXRFTBL\tA\t'Año'\r")],
])('a script in %s', (_, script) => {
  expect(JSON.parse(run(script, '--json').stdout)).toMatchObject([
    { line: 1, command: 'ADDXRFTBL', result: { xrefTable: 'A', text: 'Año' } },
  ]);
});

test('a script that runs itself, or is not there, is refused', () => {
  const { shop, stderr } = run("RUNSCRIPT 's.clp'");
  expect(stderr).toMatch(/nested more than 20 deep/);
  expect(shop.refused('RUNSCRIPT', 'none.clp')).toMatch(/none\.clp cannot be read: it does not exist/);
});

test('an integer variable drops its fraction, and repeated parameters keep their commas', () => {
  const { stderr } = run(
    'PGM (&A &B)\nDCL &A *INT\nDCL &B *CHAR\nCHGVAR &A (&A / 2)\nSNDPGMMSG (&A *BCAT &B)',
    '--parm',
    '7',
    '--parm',
    'one, two',
  );
  expect(stderr).toBe('3 one, two\n');
});
