import { toast } from '../../../../shared/ui/feedback.svelte.ts';

/** Waits for a component that is loaded on demand. If that fails, it says so and calls `onfail`. */
export async function loadPart<Part>(
  loading: Promise<{ default: Part }>,
  onfail: () => void,
): Promise<Part | undefined> {
  try {
    return (await loading).default;
  } catch {
    toast('That could not be opened. Check your connection, and reload the page.', 'error');
    onfail();
    return undefined;
  }
}
