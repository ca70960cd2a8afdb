import type { UploadTask } from './task.ts';

const SENT_AT_ONCE = 3;
const ADDED_AT_ONCE = 50;

/** Starts waiting uploads until three are being sent, and does so again whenever one of them ends. */
export function startWaiting(listTasks: () => UploadTask[]): void {
  const tasks = listTasks();
  const sending = tasks.filter(({ state }) => state.status === 'sending');
  for (const task of tasks) {
    if (sending.length >= SENT_AT_ONCE) return;
    const { lane } = task.settings;
    if (task.state.status !== 'waiting' || (lane && sending.some(({ settings }) => settings.lane === lane)))
      continue;
    sending.push(task);
    task.run().then(() => startWaiting(listTasks));
  }
}

/** Asking a file for its size blocks on the disk, so thousands are added to a queue a few at a time. */
export async function addInBatches(files: File[], add: (batch: File[]) => void): Promise<void> {
  for (let start = 0; start < files.length; start += ADDED_AT_ONCE) {
    if (start > 0) await new Promise((resolve) => setTimeout(resolve));
    add(files.slice(start, start + ADDED_AT_ONCE));
  }
}
