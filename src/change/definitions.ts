import { changed } from '../base/collections';
import { ChangeError } from '../base/error';
import { count } from '../base/wording';
import { storedFiles } from '../data/store';
import { changeLibrary, forgetLibrary, getLibrary, type Library, type LibrarySettings } from '../library/libraries';
import { audited, describeChanges } from '../site/audit';
import type { Site } from '../site/site';
import { DEFAULT_TABLE, requireXrefTable } from '../xref/tables';
import {
  forgetApplication,
  getApplication,
  getLevel,
  librariesOf,
  listApplications,
  saveApplication,
  type Application,
  type Level,
} from './applications';
import { listForms } from './forms/form';
import { exclusively } from './install/lock';
import { install } from './install/installer';
import { deriveLibraryLists } from './library-lists';
import { listCheckouts } from './locks';

export type ApplicationSettings = Partial<Omit<Application, 'app' | 'levels'>>;
export type LevelSettings = Partial<Omit<Level, 'app' | 'level'>>;

/** Levels decide who approves, so only administrators define them. */
function define<Result>(site: Site, work: () => Result): Promise<Result> {
  site.requireAdministrator('define applications and levels');
  return exclusively(site, work);
}

function save(site: Site, action: string, detail: string, application: Application): Application {
  requireXrefTable(site, application.xrefTable);
  for (const library of librariesOf(application)) getLibrary(site, library);
  application.levels.sort((a, b) => a.level - b.level);
  const early = application.levels.slice(0, -1).find(({ levelType }) => levelType === '*PRD');
  if (early) {
    throw new ChangeError(
      'badDefinition',
      `Level ${early.level} of ${application.app} is production, so no level can follow it.`,
      `Make it a test level first: chgctl chgapplvl ${application.app} ${early.level} --lvltype qac`,
    );
  }
  for (const { level, approvers, quorum } of application.levels) {
    if (quorum <= Math.max(approvers.length, 1)) continue;
    throw new ChangeError(
      'badDefinition',
      `Level ${level} would need ${quorum} approvals from ${count(approvers.length, 'approver')}.`,
      'Lower QUORUM, or name more APPROVERS.',
    );
  }
  audited(site, action, detail, () => {
    saveApplication(site, application);
    deriveLibraryLists(site);
  });
  return application;
}

export function createApplication(
  site: Site,
  app: string,
  settings: ApplicationSettings & Pick<Application, 'devLibrary'>,
): Promise<Application> {
  return define(site, () => {
    if (listApplications(site).some((each) => each.app === app)) {
      throw new ChangeError(
        'alreadyExists',
        `Application ${app} exists already.`,
        `Change it with: chgctl chgapp ${app}`,
      );
    }
    const blank: Application = {
      app,
      devLibrary: settings.devLibrary,
      xrefTable: DEFAULT_TABLE,
      text: '',
      externalObjects: [],
      levels: [],
    };
    return save(site, 'CRTAPP', `${app} ${describeChanges(settings)}`, changed(blank, settings));
  });
}

export function changeApplication(site: Site, app: string, settings: ApplicationSettings): Promise<Application> {
  return define(site, () =>
    save(site, 'CHGAPP', `${app} ${describeChanges(settings)}`, changed(getApplication(site, app), settings)),
  );
}

export function deleteApplication(site: Site, app: string): Promise<Application> {
  return define(site, () => {
    const application = getApplication(site, app);
    requireNoForms(site, app);
    if (listCheckouts(site, app).length > 0)
      throw new ChangeError(
        'inUse',
        `Application ${app} has objects checked out.`,
        `List them with: chgctl wrkchkout ${app}`,
      );
    audited(site, 'DLTAPP', app, () => {
      forgetApplication(site, app);
      deriveLibraryLists(site);
    });
    return application;
  });
}

function requireNoForms(site: Site, app: string, level?: number): void {
  if (listForms(site, { app, level }).length === 0) return;
  throw new ChangeError(
    'inUse',
    `${level === undefined ? 'Application' : `Level ${level} of`} ${app} has forms, whose history depends on it.`,
    `List them with: chgctl wrkform ${app}`,
  );
}

function saveLevel(site: Site, action: string, current: Level, settings: LevelSettings): Level {
  const application = getApplication(site, current.app);
  const level = changed(current, { ...settings, approvers: settings.approvers && [...new Set(settings.approvers)] });
  const levels = [...application.levels.filter((each) => each.level !== level.level), level];
  save(site, action, `${level.app} ${level.level} ${describeChanges(settings)}`, { ...application, levels });
  return level;
}

export function addLevel(
  site: Site,
  app: string,
  level: number,
  settings: LevelSettings & Pick<Level, 'library'>,
): Promise<Level> {
  return define(site, () => {
    if (getApplication(site, app).levels.some((each) => each.level === level)) {
      throw new ChangeError(
        'alreadyExists',
        `Application ${app} has a level ${level} already.`,
        `Change it with: chgctl chgapplvl ${app} ${level}`,
      );
    }
    const blank: Level = {
      app,
      level,
      library: settings.library,
      levelType: '*QAC',
      approvers: [],
      quorum: 1,
      deleteFrom: true,
      compileRequired: false,
    };
    return saveLevel(site, 'ADDAPPLVL', blank, settings);
  });
}

export function changeLevel(site: Site, app: string, number: number, settings: LevelSettings): Promise<Level> {
  return define(site, () => {
    const level = getLevel(getApplication(site, app), number);
    if ((settings.library ?? level.library) !== level.library) requireNoForms(site, app, number);
    return saveLevel(site, 'CHGAPPLVL', level, settings);
  });
}

export function removeLevel(site: Site, app: string, number: number): Promise<Level> {
  return define(site, () => {
    const application = getApplication(site, app);
    const level = getLevel(application, number);
    requireNoForms(site, app, number);
    save(site, 'RMVAPPLVL', `${app} ${number}`, {
      ...application,
      levels: application.levels.filter((each) => each !== level),
    });
    return level;
  });
}

/** It recovers nothing first, since a moved folder may be just what stops the recovery. */
export function redefineLibrary(site: Site, name: string, settings: LibrarySettings): Library {
  if (settings.dir !== undefined && getLibrary(site, name).controlledSince !== null)
    site.requireAdministrator('move a library that is under change control');
  site.lock();
  try {
    return site.database.transaction(() => {
      const library = changeLibrary(site, name, settings);
      deriveLibraryLists(site);
      return library;
    });
  } finally {
    site.unlock();
  }
}

/** Forgets a library, and drops its files from the data store. Its folder stays as it is. */
export function removeLibrary(site: Site, name: string, allowLoss = false): Promise<Library> {
  return exclusively(site, () => {
    const library = getLibrary(site, name);
    const user = listApplications(site).find((application) => librariesOf(application).includes(name));
    if (user)
      throw new ChangeError(
        'inUse',
        `Library ${name} is part of application ${user.app}.`,
        'See how with: chgctl wrkapp',
      );
    if (library.controlledSince !== null)
      throw new ChangeError(
        'inUse',
        `Library ${name} is under change control.`,
        `End that first: chgctl endchgctl ${name}`,
      );
    const data = { before: storedFiles(site, name), after: [], library: name, allowLoss, form: null };
    install(site, { files: [], data, commit: () => forgetLibrary(site, name) });
    return library;
  });
}
