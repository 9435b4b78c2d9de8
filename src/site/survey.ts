import fs from 'node:fs';
import path from 'node:path';
import { isFailure, toChangeError } from '../base/error';
import { homeOf, listEnvironments, MAIN } from './home';
import { Site } from './site';

export interface Environment {
  /** `*DFT` is the main site. */
  environment: string;
  text: string;
  home: string;
  /** It is the one that this command runs in. */
  current: boolean;
  hardened: boolean;
  administrators: string[];
  applications: number;
  forms: number;
  /** Why it cannot be opened, if it cannot. Nothing more is then known of it. */
  problem: string | null;
}

/** With the folder of each library, by name. */
export type SurveyedEnvironment = Environment & { folders: Map<string, string> };

/** In a file of its own, so that even a damaged environment can be told from the rest. */
export const DESCRIPTION = 'description.txt';

/** Looks into another environment. One that is damaged stops nothing. */
export function surveyEnvironment(site: Site, environment: string): SurveyedEnvironment {
  const home = homeOf(site.configuration.home, { environment });
  const description = path.join(home, DESCRIPTION);
  const survey: SurveyedEnvironment = {
    environment,
    text: '',
    home,
    current: home === site.home,
    hardened: false,
    administrators: [],
    applications: 0,
    forms: 0,
    problem: null,
    folders: new Map(),
  };
  let other: Site | undefined;
  try {
    if (fs.existsSync(description)) survey.text = fs.readFileSync(description, 'utf8').trimEnd();
    other = survey.current ? site : new Site(site.configuration, { environment });
    const { database } = other;
    const rowsIn = (table: string): number => database.column<number>(`SELECT count(*) FROM ${table}`)[0] ?? 0;
    return {
      ...survey,
      hardened: other.hardenedSince !== null,
      administrators: other.exists ? other.administrators : [],
      applications: rowsIn('applications'),
      forms: rowsIn('forms'),
      folders: new Map(database.rows<[string, string]>('SELECT library, dir FROM libraries ORDER BY 1')),
    };
  } catch (thrown) {
    const error = toChangeError(thrown);
    if (!isFailure(error, 'siteDamaged', 'siteTooNew', 'fileSystem', 'badConfiguration')) throw thrown;
    return { ...survey, problem: error.message };
  } finally {
    if (other !== site) other?.close();
  }
}

/** The main site comes first. */
export function surveyEnvironments(site: Site): SurveyedEnvironment[] {
  return [MAIN, ...listEnvironments(site.configuration.home)].map((name) => surveyEnvironment(site, name));
}

export function getEnvironment(site: Site, environment: string): Environment {
  const { folders, ...found } = surveyEnvironment(site, environment);
  return found;
}
