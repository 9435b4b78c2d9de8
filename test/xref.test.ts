import fs from 'node:fs';
import { expect, test } from 'vitest';
import { expectSteps } from './support/attempts';
import { brief, Shop } from './support/shop';
import { cobol, partFile, parts, rpg } from './support/source';

function loaded(files = {}) {
  const shop = new Shop().library('PROD', { ...parts, ...files });
  shop.ok('LODOBJREF');
  return shop;
}

test('impact, as rows and as a tree', () => {
  const shop = loaded();
  expect(
    brief(
      shop.ok('WRKOBJREF PART DIRECTION(*USEDBY) DEPTH(*MAX)'),
      'depth',
      'object',
      'refObject',
      'method',
      'usage',
      'line',
    ),
  ).toEqual([
    '1 EDIT PART 1 Update 2',
    '1 PARTL1 PART 5 PF->LF 1',
    '2 LIST PARTL1 1 Input 2',
    '3 MENU LIST 2 PGM-CALL 2',
  ]);
  expect(shop.run(['wrkobjref', 'PARTL1', '--depth', '2']).stdout).toMatchInlineSnapshot(`
    "USES     TYPE   ATTRIBUTE  LIBRARY  USAGE   WHERE
    PARTL1   *FILE  LF         PROD
    └─ PART  *FILE  PF         PROD     PF->LF  dds/PARTL1.lf:1

    USED BY     TYPE   ATTRIBUTE  LIBRARY  USAGE     WHERE
    PARTL1      *FILE  LF         PROD
    └─ LIST     *PGM   RPGLE      PROD     Input     rpg/LIST.pgm.rpgle:2
       └─ MENU  *PGM   CLLE       PROD     PGM-CALL  cl/MENU.clle:2
    "
  `);
});

test('a reload reads only what changed, and sees an edit that keeps the size and time', () => {
  const shop = loaded();
  expect(shop.ok('LODOBJREF')).toMatchObject({ scanned: 0, unchanged: 6 });
  const file = shop.path('PROD/cl/MENU.clle');
  const { atime, mtime } = fs.statSync(file);
  shop.write('PROD', { 'cl/MENU.clle': parts['cl/MENU.clle'].replace('LIST', 'GONE'), 'rpg/EDIT.pgm.rpgle': null });
  fs.utimesSync(file, atime, mtime);
  expect(shop.ok('LODOBJREF')).toMatchObject({ scanned: 1, unchanged: 4, removed: 1, unresolved: 1 });
  expect(shop.ok('WRKOBJREF MENU')).toMatchObject([{ refObject: 'GONE', resolved: false }]);
});

test('user references outlive a reload and RMVOBJREF, until they are removed', () => {
  const shop = loaded();
  const uses = () => brief(shop.ok('WRKOBJREF MENU DIRECTION(*USES)'), 'refObject', 'method');
  shop.script('ADDUSRREF MENU REFOBJ(EDIT) USAGE(PGM-CALL)', 'RMVOBJREF MENU');
  expect(uses()).toEqual(['EDIT U']);
  shop.ok('LODOBJREF');
  expect(uses()).toEqual(['LIST 2', 'EDIT U']);
  expect(brief(shop.ok('WRKUSRREF'), 'object', 'refObject', 'addedBy')).toEqual(['MENU EDIT DEVELOPER']);
  shop.ok('RMVUSRREF MENU');
  expect(uses()).toEqual(['LIST 2']);
});

test('tables are separate, and one that is not loaded says how to load it', () => {
  const shop = loaded();
  shop.ok('ADDXRFTBL SECOND');
  expect(shop.refused('WRKOBJREF PART XRFTBL(SECOND)')).toMatch(/lodobjref --lib PROD --xrftbl SECOND/);
  shop.ok('LODOBJREF EDIT XRFTBL(SECOND)');
  expect(brief(shop.ok('WRKOBJREF PART XRFTBL(SECOND)'), 'object')).toEqual(['EDIT']);
  shop.ok('RMVXRFTBL SECOND');
  expect(brief(shop.ok('WRKXRFTBL'), 'xrefTable', 'library', 'objects')).toEqual(['DEFAULT PROD 6']);
  expect(shop.refused('RMVXRFTBL DEFAULT')).toMatch(/^CHG0304/);
});

test('the kind of reference decides between objects of one name', () => {
  const shop = loaded({
    'rpg/PART.pgm.rpgle': rpg(),
    'cbl/PART.cpy': '       01 A PIC X.\n',
    'markers/PART': '',
    'cbl/USER.cbl': cobol('USER', ['    COPY PART.'], "    CALL 'PART'"),
  });
  expect(brief(shop.ok('WRKOBJREF USER'), 'refType', 'refPath')).toEqual([
    '*SRC cbl/PART.cpy',
    '*PGM rpg/PART.pgm.rpgle',
  ]);
});

test('a qualifier names a library of the site, and is otherwise ignored', () => {
  const shop = new Shop()
    .library('OLD', { 'PART.pf': partFile() })
    .library('PROD', { ...parts, 'A.clle': 'DCLF OLD/PART', 'B.clle': 'DCLF UNKNOWN/PART' });
  expect(brief(shop.ok('WRKOBJREF (A B) PROD REFRESH(*YES)'), 'object', 'refLibrary')).toEqual(['A OLD', 'B PROD']);
});

test('usage codes and user references decide what a form adds', () => {
  const shop = new Shop().application(parts);
  shop.script("ADDXRFUSG QUERY 'Read by a query'", 'ADDUSRREF EDIT PROD REFOBJ(LIST) USAGE(QUERY)', 'CHKOUT LIST');
  expect(brief(shop.ok('ADDFORM').lines, 'object', 'reason')).toEqual(['EDIT has a user reference to LIST', 'LIST ']);
  shop.script('CHGXRFUSG QUERY ADDTOFORM(*NO)', 'CHGXRFUSG PGM-CALL ADDTOFORM(*YES)');
  expect(brief(shop.ok('ADDFORM').lines, 'object')).toEqual(['LIST', 'MENU']);
  expect(shop.ok('WRKXRFUSG')).toContainEqual({ usage: 'QUERY', text: 'Read by a query', addToForm: false });
});

test("impact passes through a service program's two members", () => {
  const shop = loaded({
    'TOOLS.bnd': "STRPGMEXP\nEXPORT SYMBOL('TIDY')\nENDPGMEXP\n",
    'TOOLS.ilesrvpgm': 'CRTSRVPGM SRVPGM(TOOLS) MODULE(HELPER)\n',
    'HELPER.rpgle': '**free\nctl-opt nomain;\n',
    'CLEAN.rpgle': rpg('dcl-pr TIDY;', 'end-pr;', 'TIDY();'),
  });
  expect(brief(shop.ok('WRKOBJREF HELPER DEPTH(*MAX)'), 'object', 'depth')).toEqual(['TOOLS 1', 'CLEAN 2']);
});

test('a call through a constant in a copybook resolves, and is not also called dynamic', () => {
  const shop = new Shop().library('PROD', {
    'NAMES.cpy': "       01 WHO PIC X(8) VALUE 'LIST'.\n",
    'A.cbl': cobol(
      'A',
      ['    COPY NAMES.', '01 ANY-ONE PIC X(8).'],
      '    ACCEPT ANY-ONE',
      '    CALL WHO',
      '    CALL ANY-ONE',
    ),
  });
  expect(shop.ok('LODOBJREF').dynamic).toBe(1);
  expect([brief(shop.ok('WRKOBJREF A'), 'refObject'), brief(shop.ok('WRKDYNREF'), 'variable')]).toEqual([
    ['NAMES', 'LIST'],
    ['ANY-ONE'],
  ]);
});

test('the jobs that use a data set', () => {
  const shop = new Shop().library('PROD', {
    'A.jcl':
      '//A JOB\n//S EXEC PGM=B\n//IN DD DSN=PAY.MASTER,DISP=SHR\n//OUT DD DSN=PAY.NEW(+1),DISP=(NEW,CATLG)\n//X DD DSN=OTHER,DISP=OLD\n',
  });
  expect(brief(shop.ok('WRKDSNREF pay.*'), 'dataSet', 'usage', 'ddName', 'line')).toEqual([
    'PAY.MASTER Input IN 3',
    'PAY.NEW Output OUT 4',
  ]);
});

test('a procedure is found under the name that a copied prototype gives it', () => {
  const shop = loaded({
    'HEADER.rpgleinc': "**free\ndcl-pr tidy extproc('tools_tidy');\nend-pr;\n",
    'HELPER.rpgle': '**free\nctl-opt nomain;\n/copy HEADER\ndcl-proc tidy export;\nend-proc;\n',
    'TOOLS.bnd': "STRPGMEXP\nEXPORT SYMBOL('tools_tidy')\nENDPGMEXP\n",
    'CLEAN.rpgle': rpg('/copy HEADER', 'tidy();'),
  });
  expect(brief(shop.ok('WRKOBJREF HELPER DIRECTION(*USEDBY) DEPTH(*MAX)'), 'object', 'refObject')).toEqual([
    'TOOLS HELPER',
    'CLEAN TOOLS',
  ]);
});

test('a table has the name that its SQL gives it, under any placeholder for its library', () => {
  const shop = loaded({
    'create_bins.sql': 'create table &LIB..bins (id int)',
    'USER.sqlrpgle': rpg('exec sql delete from bins;'),
  });
  expect(brief(shop.ok('WRKOBJREF BINS'), 'object', 'refObject', 'refPath')).toEqual(['USER BINS create_bins.sql']);
});

test("a function's service program is its module, where no source binds that; and the system's names are not called missing", () => {
  const shop = loaded({
    'F.sql': "create function f() returns int language rpgle external name 'TOOLS(F)'",
    'TOOLS.rpgle': '**free\nctl-opt nomain;\n',
    'A.clp': 'CALL QGYOLJOB\nCALL QUOTES\nCPYSRCF QRPGLESRC QTEMP/QCLSRC\n',
  });
  expect(brief(shop.ok('WRKOBJREF F'), 'refObject', 'refType')).toEqual(['TOOLS *MODULE']);
  expect(brief(shop.ok('WRKUNRREF'), 'refObject')).toEqual(['QUOTES']);
});

test('a usage code is removed once nothing uses it, and a shipped one is only put back', () => {
  expectSteps(new Shop().library('PROD', parts), [
    'ADDXRFUSG OWN',
    'ADDUSRREF MENU PROD REFOBJ(PART) USAGE(OWN)',
    ['RMVXRFUSG OWN', /A user reference has usage OWN/],
    'RMVUSRREF MENU PROD',
    ['RMVXRFUSG OWN', { restored: false }],
    ['RMVXRFUSG COPY', /is shipped with chgctl/],
    'CHGXRFUSG COPY ADDTOFORM(*NO)',
    ['RMVXRFUSG COPY', { restored: true }],
  ]);
});
