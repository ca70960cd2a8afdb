import { betterAuth } from 'better-auth';
import { isAPIError } from 'better-auth/api';
import type { Database } from '../database/index.ts';
import { newId } from '../ids.ts';
import type { Logger } from '../logger.ts';

export interface Sessions {
  /** The Set-Cookie values of a new session, or nothing if the address or password is wrong. */
  signIn(email: string, password: string): Promise<string[] | undefined>;
  signOut(headers: Headers): Promise<string[]>;
  findUserId(headers: Headers): Promise<string | undefined>;
}

export interface SessionOptions {
  database: Database;
  secret: string;
  appUrl: string;
  log: Logger;
}

const SESSION_DAYS = 30;

/** Only better-auth's functions are used. Its routes are not mounted, which keeps sign-up closed. */
export function createSessions({ database, secret, appUrl, log }: SessionOptions): Sessions {
  const { api } = betterAuth({
    baseURL: appUrl,
    secret,
    telemetry: { enabled: false },
    logger: { level: 'warn', log: (_, message) => log.debug({ source: 'better-auth' }, message) },
    database: { db: database.queries, type: database.dialect === 'sqlite' ? 'sqlite' : 'postgres' },
    emailAndPassword: { enabled: true, disableSignUp: true, maxPasswordLength: 1000 },
    user: {
      modelName: 'users',
      additionalFields: {
        organisationId: { type: 'string', input: false },
        role: { type: 'string', input: false },
      },
    },
    account: { modelName: 'credentials' },
    verification: { modelName: 'verifications' },
    session: { modelName: 'sessions', expiresIn: SESSION_DAYS * 86_400, disableSessionRefresh: true },
    advanced: {
      cookiePrefix: 'stowage',
      useSecureCookies: appUrl.startsWith('https:'),
      database: { generateId: newId },
    },
  });

  return {
    async signIn(email, password) {
      try {
        const { headers } = await api.signInEmail({ body: { email, password }, returnHeaders: true });
        return headers.getSetCookie();
      } catch (error) {
        if (isAPIError(error) && error.statusCode < 500) return undefined;
        throw error;
      }
    },
    signOut: async (headers) => (await api.signOut({ headers, returnHeaders: true })).headers.getSetCookie(),
    findUserId: async (headers) => (await api.getSession({ headers }))?.user.id,
  };
}
