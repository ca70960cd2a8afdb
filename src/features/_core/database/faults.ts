import { AppError, errorCode, errorMessage } from '../errors.ts';

const FULL = /^(SQLITE_FULL|53100)$/;
/** PostgreSQL's codes for a NUL character in text and in JSON. */
const UNSTORABLE_TEXT = /^(22021|22P05)$/;
const UNAVAILABLE =
  /^(SQLITE_(BUSY|IOERR|CANTOPEN).*|08...|57P0.|53300|ECONNREFUSED|ECONNRESET|EPIPE|ETIMEDOUT|E(HOST|NET)UNREACH)$/;
const CONNECTION_LOST =
  /^(Connection terminated|timeout exceeded when trying to connect|Client has encountered a conn)/;

/** Another process kept SQLite's write lock for longer than a writer waits. */
export class WriteLockTimeout extends AppError {
  constructor(timeoutMs: number, cause: unknown) {
    super(
      'database_unavailable',
      `Another process has held the database's write lock for more than ${timeoutMs / 1000} s. Try again later.`,
      { cause },
    );
  }
}

export function isSqliteBusy(error: unknown): boolean {
  return errorCode(error)?.startsWith('SQLITE_BUSY') ?? false;
}

export function isDeadlock(error: unknown): boolean {
  return errorCode(error) === '40P01';
}

export function isUniqueViolation(error: unknown): boolean {
  return /^(23505|SQLITE_CONSTRAINT_(UNIQUE|PRIMARYKEY))$/.test(errorCode(error) ?? '');
}

/** Explains an error that means the database cannot work now or cannot hold a caller's value, as opposed to a wrong query. */
export function databaseFault(error: unknown): AppError | undefined {
  const code = errorCode(error) ?? '';
  if (FULL.test(code)) {
    return new AppError('storage_full', "The database's disk is full.", { cause: error });
  }
  if (UNSTORABLE_TEXT.test(code)) {
    const message = 'The request holds a character that cannot be stored or searched for, such as NUL.';
    return new AppError('invalid_text', message, { cause: error });
  }
  if (code === '54000' && errorMessage(error).includes('index row')) {
    return new AppError('value_too_long', 'A name or a path is too long for the database to index.', {
      cause: error,
    });
  }
  if (UNAVAILABLE.test(code) || CONNECTION_LOST.test(errorMessage(error))) {
    return new AppError('database_unavailable', 'The database does not answer.', {
      cause: error,
    });
  }
  return undefined;
}
