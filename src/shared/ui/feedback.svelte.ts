// Only browser events change this state, so it stays empty during server rendering.
import { StowageError } from '../../client/errors.ts';
import { plainMessage } from '../lib/plain-message.ts';
import { refresh } from './refresh.ts';

export interface Toast {
  message: string;
  tone: 'good' | 'error';
  undo?(): unknown;
}

export interface Question {
  title: string;
  message: string;
  action: string;
}

export interface Request {
  title: string;
  label: string;
  hint?: string;
  value?: string;
  action: string;
  save(value: string): Promise<unknown>;
}

export const feedback: {
  request?: Request;
  toast?: Toast;
  question?: Question & { answer(yes: boolean): void };
} = $state({});

const TOAST_MS = { good: 4000, error: 9000 };
let timer: ReturnType<typeof setTimeout> | undefined;

export function toast(message: string, tone: Toast['tone'] = 'good', undo?: Toast['undo']): void {
  feedback.toast = { message, tone, undo };
  dismissToastLater();
}

/** Keeps the toast on screen, until `dismissToastLater` is called. */
export function holdToast(): void {
  clearTimeout(timer);
}

export function dismissToastLater(): void {
  holdToast();
  if (!feedback.toast) return;
  const { tone, undo } = feedback.toast;
  timer = setTimeout(
    () => {
      feedback.toast = undefined;
    },
    TOAST_MS[undo ? 'error' : tone],
  );
}

export const UNREACHABLE = 'Stowage cannot be reached. Check your connection, and try again in a moment.';

/** Says what went wrong, in words for staff. */
export function describeError(error: unknown): string {
  if (error instanceof StowageError) {
    const { code, status } = error;
    // A proxy responds with its own page while the service is stopped.
    if (code === 'connection_failed' || (code === 'http_error' && status >= 500)) return UNREACHABLE;
    if (code === 'unauthenticated') return 'You are signed out, so that was not done. Try again to sign in.';
  }
  return plainMessage(error instanceof Error ? error.message : String(error));
}

/** Runs an action, and shows its failure. */
export async function attempt(action: () => Promise<unknown>): Promise<void> {
  try {
    await action();
  } catch (error) {
    toast(describeError(error), 'error');
  }
}

/** Runs an action, shows a toast if it fails, and reloads the page's props unless the person is signed out. */
export async function change(action: () => Promise<unknown>): Promise<void> {
  try {
    await action();
  } catch (error) {
    toast(describeError(error), 'error');
    if (error instanceof StowageError && error.status === 401) return;
  }
  await refresh();
}

export function confirm(question: Question): Promise<boolean> {
  return new Promise((resolve) => {
    const answer = (yes: boolean): void => {
      feedback.question = undefined;
      resolve(yes);
    };
    feedback.question = { ...question, answer };
  });
}

export function prompt(request: Request): void {
  feedback.request = request;
}
