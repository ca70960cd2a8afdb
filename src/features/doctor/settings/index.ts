import { type Config, type Environment, readConfig } from '../../_core/config/index.ts';
import { requireSeparateStores } from '../../_core/config/overlap.ts';
import { Settings } from '../../_core/config/settings.ts';
import { errorMessage } from '../../_core/errors.ts';
import { type Area, type Checks, failure, ok, warning } from '../findings.ts';
import { findUnreadVariables } from './names.ts';
import { findRisks } from './risks.ts';

/** A further rule about the settings. It throws if they break it. */
export type SettingsRule = (config: Config) => void;

export interface CheckedSettings {
  /** An invalid setting has its default value here. */
  config: Config;
  /** The areas that depend on an invalid setting. Checking them with its default would only mislead. */
  blockedAreas: Set<Area>;
}

const AREA_MISTAKES: [Area, RegExp][] = [
  ['database', /^(STOWAGE_)?(DATABASE_URL|DIRECT_URL) /],
  ['stores', /^(STOWAGE_)?(S3_(?!API)|AZURE_|STORAGE_DRIVER|stores\.)|STORES_FILE/],
  ['scanner', /^(STOWAGE_)?CLAMD_ADDRESS /],
  ['proxy', /^(STOWAGE_)?(APP_URL|APP_SECRET|HOST|PORT|S3_API_\w+|TRUST_PROXY) /],
];

export function checkSettings(checks: Checks, env: Environment, rules: SettingsRule[]): CheckedSettings {
  const readNames = new Set<string>();
  const watchedEnv = new Proxy(env, {
    get(target, name: string) {
      readNames.add(name);
      return target[name];
    },
  });
  const mistakes: string[] = [];
  const settings = new Settings(watchedEnv, mistakes);
  let config = readConfig(settings);
  // The default addresses are built from HOST, which the service itself checks only when it listens.
  if (![config.appUrl, config.s3Api?.url].every((url) => !url || URL.canParse(url))) {
    settings.refuse('HOST', 'a host name or an IP address, without a port');
    config = readConfig(new Settings({ ...env, STOWAGE_HOST: '' }));
  }
  for (const rule of [requireSeparateStores, ...rules]) {
    try {
      rule(config);
    } catch (error) {
      mistakes.push(errorMessage(error).replaceAll('\n', ' '));
    }
  }

  if (mistakes.length === 0) checks.add('values', ok('Every setting has a valid value.'));
  for (const mistake of new Set(mistakes))
    checks.add(
      'values',
      failure(mistake, 'Correct this in the environment or in .env. The service does not start until then.'),
    );
  for (const [variable, result] of findUnreadVariables(env, readNames))
    checks.about(variable).add('names', result);
  for (const [setting, result] of findRisks(config)) checks.about(setting).add('risks', result);
  if (!config.s3Api && settings.text('S3_API_URL'))
    checks
      .about('S3_API_URL')
      .add('names', warning('S3_API_URL is set, but the S3 API is off.', 'Set S3_API_PORT to turn it on.'));

  const blocked = AREA_MISTAKES.filter(([, pattern]) => mistakes.some((mistake) => pattern.test(mistake)));
  return { config, blockedAreas: new Set(blocked.map(([area]) => area)) };
}
