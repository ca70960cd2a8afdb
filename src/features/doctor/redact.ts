import type { Config, Environment } from '../_core/config/index.ts';
import type { Finding } from './findings.ts';

const SECRET_NAME = /SECRET|KEY|PASSWORD|TOKEN|CONNECTION_STRING/i;
/** A shorter value could be an ordinary word of a message, such as "postgres". */
const MIN_LENGTH = 10;

function listSecrets(env: Environment, { stores, database }: Config): string[] {
  const values = [
    ...Object.entries(env).flatMap(([name, value]) =>
      SECRET_NAME.test(name) ? [value, ...(value?.split(',') ?? [])] : [],
    ),
    ...[...stores.values()].flatMap((store) => {
      if (store.driver === 'azure') return [store.connectionString];
      return store.driver === 's3' ? [store.credentials?.secretAccessKey] : [];
    }),
    database.dialect === 'postgresql' ? URL.parse(database.url)?.password : undefined,
  ];
  return values.map((value) => value?.trim() ?? '').filter((value) => value.length >= MIN_LENGTH);
}

/**
 * No check puts a secret into a finding itself. This guards against the text that findings quote from
 * libraries, servers and invalid settings, and also removes what a terminal would take for a command.
 */
export function redact(findings: Finding[], env: Environment, config: Config): Finding[] {
  const secrets = listSecrets(env, config);
  const clean = (text: string): string =>
    secrets
      .reduce((result, secret) => result.replaceAll(secret, '[hidden]'), text)
      .replace(/(:\/\/)[^\s/]*@/g, '$1[hidden]@')
      .replace(/(:\/\/[^\s?]*\?)[^\s"]+/g, '$1[hidden]')
      .replace(/\p{Cc}+/gu, ' ');
  return findings.map((finding) => ({ ...finding, message: clean(finding.message) }));
}
