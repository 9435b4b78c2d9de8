import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect, test, type TestContext } from 'vitest';
import { expectSteps } from './support/attempts';
import { brief, root, Shop } from './support/shop';

/** Bare user ids. Neither needs an account. */
const [SERVICE, OUTSIDER] = [61001, 61002];

/** A shop whose commands run under another user id, from a copy of chgctl which that user can read. */
class SharedShop extends Shop {
  uid = SERVICE;
  private node = process.execPath;

  constructor({ skip }: TestContext) {
    super();
    if (process.getuid?.() !== 0) skip('needs root, to switch between two user ids');
    delete this.env.CHGCTL_USER;
    try {
      fs.chownSync(this.folder, SERVICE, SERVICE);
    } catch (error) {
      skip(`needs to give a folder to user id ${SERVICE}: ${error}`);
    }
    fs.chmodSync(this.folder, 0o755);
    if (!this.canStart()) {
      this.node = this.path('node');
      fs.copyFileSync(process.execPath, this.node);
      fs.chmodSync(this.node, 0o755);
    }
    if (!this.canStart()) skip(`needs to run as user id ${OUTSIDER}, with a temporary folder that it can reach`);
    this.install();
  }

  private canStart() {
    const words = ['-e', 'fs.readdirSync(process.argv[1])', this.folder];
    return spawnSync(this.node, words, { uid: OUTSIDER, gid: OUTSIDER, cwd: this.folder }).status === 0;
  }

  /** The bundle, and those of its packages that these commands load. */
  private install() {
    const copy = (from: string, to: string) =>
      fs.cpSync(from, this.path('chgctl', to), {
        recursive: true,
        dereference: true,
        filter: (file) => !/^(deps|src|build\/deps)$|\.(a|o)$|\.cache(\.\d+)?$|\/obj/.test(path.relative(from, file)),
      });
    for (const part of ['bin', 'dist', 'package.json']) copy(path.join(root, part), part);
    const copyPackage = (name: string) => {
      const from = path.join(root, 'node_modules', name);
      if (name === 'prebuild-install' || fs.existsSync(this.path('chgctl/node_modules', name))) return;
      copy(from, `node_modules/${name}`);
      Object.keys(JSON.parse(fs.readFileSync(`${from}/package.json`, 'utf8')).dependencies ?? {}).forEach(copyPackage);
    };
    ['better-sqlite3', 'pino'].forEach(copyPackage);
    this.open('chgctl', 0o755, 0o755);
  }

  /** Sets the modes of a folder and of all that is in it. */
  open(folder: string, folderMode: number, fileMode: number) {
    for (const name of ['', ...fs.readdirSync(this.path(folder), { recursive: true, encoding: 'utf8' })]) {
      const file = this.path(folder, name);
      fs.chmodSync(file, fs.statSync(file).isDirectory() ? folderMode : fileMode);
    }
  }

  override write(...[folder, files]: Parameters<Shop['write']>) {
    super.write(folder, files);
    for (const name of Object.keys(files)) {
      fs.chmodSync(this.path(folder, name), 0o644);
      for (const each of [folder, path.join(folder, name)]) fs.chownSync(this.path(each), SERVICE, SERVICE);
    }
  }

  override run(words: string[]) {
    const { node, uid, folder, env } = this;
    const options = { uid, gid: uid, cwd: folder, env, encoding: 'utf8' } as const;
    const { status, stdout, stderr } = spawnSync(node, [this.path('chgctl/bin/run.js'), ...words], options);
    return { status, stdout, stderr };
  }

  /** Later commands come from this user id, with just these of the two variables. */
  from(uid: number, { SUDO_USER, CHGCTL_USER }: Record<string, string> = {}) {
    this.uid = uid;
    Object.assign(this.env, { SUDO_USER, CHGCTL_USER });
    return this;
  }

  /** What chgctl must call the user id itself. */
  nameOf(uid: number) {
    const { stdout } = spawnSync(this.node, ['-p', 'os.userInfo().username'], { uid, gid: uid, cwd: this.folder });
    return String(stdout).trim().toUpperCase() || `UID${uid}`;
  }
}

test("through the site's own account, people are told apart, and a hardened site holds each to their grants", (context) => {
  const shop = new SharedShop(context).from(SERVICE, { SUDO_USER: 'manager' });
  shop.application({ 'A.txt': 'old' }, { production: 'APPROVERS(AUTHOR APPROVER1)' });
  shop.script('GRTAPPAUT APP AUTHOR (*CHKOUT *ADD)', 'GRTAPPAUT APP OPERATOR *RUN', 'SECSITE');
  expect(fs.statSync(shop.path('site/site.db')).uid).toBe(SERVICE);
  expect(shop.refused('APRFORM 2 AS(APPROVER1)')).toMatch(/hardened, so MANAGER may not act as APPROVER1/);

  shop.from(SERVICE, { SUDO_USER: 'author' }).change({ 'A.txt': 'new' });
  expectSteps(shop, ['ADDFORM', ['RUNFORM 1', /AUTHOR may not run/]]);
  shop.from(SERVICE, { CHGCTL_USER: 'operator' }).ok('RUNFORM 1');
  // Whoever comes through sudo cannot name themselves.
  expectSteps(shop.from(SERVICE, { SUDO_USER: 'author', CHGCTL_USER: 'approver1' }), [
    'CPYFORMI 1',
    ['APRFORM 2', /AUTHOR made form 2/],
  ]);
  shop.from(SERVICE, { CHGCTL_USER: 'approver1' }).ok('APRFORM 2');
  expect(shop.from(SERVICE).refused('RUNFORM 2')).toContain(`${shop.nameOf(SERVICE)} may not run`);
  shop.from(SERVICE, { SUDO_USER: 'operator' }).ok('RUNFORM 2');

  expect(shop.tree('PROD')).toEqual({ 'A.txt': 'new' });
  const rows = shop.from(SERVICE, { SUDO_USER: 'manager' }).ok('WRKAUDIT 2');
  expect(brief(rows, 'action', 'outcome', 'user', 'actualUser')).toEqual([
    'CPYFORMI done AUTHOR AUTHOR',
    'APRFORM refused AUTHOR AUTHOR',
    'APRFORM done APPROVER1 APPROVER1',
    `RUNFORM refused ${shop.nameOf(SERVICE)} ${shop.nameOf(SERVICE)}`,
    'RUNFORM done OPERATOR OPERATOR',
  ]);
});

test('from any other account, SUDO_USER and CHGCTL_USER count for nothing', (context) => {
  const shop = new SharedShop(context).from(SERVICE, { SUDO_USER: 'manager' });
  shop.application({ 'A.txt': 'old' }).ok('SECSITE');
  const claims = { SUDO_USER: 'manager', CHGCTL_USER: 'manager' };

  shop.open('site', 0o700, 0o600);
  expect(shop.from(OUTSIDER, claims).refused('WRKLIB')).toMatch(/^CHG0206: .*permission is denied/);
  shop.open('site', 0o755, 0o644);
  expect(shop.refused('ADDSITEADM INTRUDER')).toMatch(/^CHG0206/);

  shop.open('site', 0o777, 0o666);
  const outsider = shop.nameOf(OUTSIDER);
  for (const variables of [{ SUDO_USER: 'manager' }, { CHGCTL_USER: 'manager' }]) {
    expectSteps(shop.from(OUTSIDER, variables), [
      ['DSPSITE', { user: outsider, administrators: ['MANAGER'] }],
      ['WRKLIB', []],
      ['SECSITE *NO', new RegExp(`^CHG0205: ${outsider} is not an administrator`)],
    ]);
  }
  expect(shop.from(0, claims).ok('DSPSITE').user).toBe(shop.nameOf(0));
  expect(brief(shop.from(SERVICE, claims).ok('WRKAUDIT OUTCOME(*REFUSED)'), 'action', 'actualUser')).toEqual([
    `SECSITE ${outsider}`,
    `SECSITE ${outsider}`,
  ]);
});

test('a job runs only under the user id that submitted it, and what root has made does not stop the site account', (context) => {
  const shop = new SharedShop(context).from(SERVICE, { SUDO_USER: 'manager' });
  shop.script('CRTLIB PROD', `ADDSITEADM ${shop.nameOf(0)}`);
  shop.from(0).ok('STRSBS');
  expect(shop.from(SERVICE, { SUDO_USER: 'author' }).ok('SBMJOB CMD(DSPSITE) WAIT(*YES)')).toMatchObject({
    account: SERVICE,
    subsystem: 'QTEMP',
    result: { user: 'AUTHOR' },
  });
  expect(fs.statSync(shop.path('site/logs/jobs/000001.jsonl')).uid).toBe(SERVICE);
  shop.from(0).ok('ENDSBS');
});
