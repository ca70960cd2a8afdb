// Only browser events change this state, so it stays empty during server rendering.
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

export function describeError(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Runs an action, and shows its failure. */
export async function attempt(action: () => Promise<unknown>): Promise<void> {
  try {
    await action();
  } catch (error) {
    toast(describeError(error), 'error');
  }
}

/** Runs an action, shows a toast if it fails, and reloads the page's props either way. */
export async function change(action: () => Promise<unknown>): Promise<void> {
  await attempt(action);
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
