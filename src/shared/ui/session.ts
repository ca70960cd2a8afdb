import { page } from '@inertiajs/svelte';
import { mount, unmount } from 'svelte';

let asking: Promise<boolean> | undefined;

async function showDialog(email: string): Promise<boolean> {
  const { default: SignInDialog } = await import('./shell/SignInDialog.svelte');
  return new Promise((resolve) => {
    const onclose = (isSignedIn: boolean): void => {
      unmount(dialog);
      resolve(isSignedIn);
    };
    const dialog = mount(SignInDialog, { target: document.body, props: { email, onclose } });
  });
}

/** The address of the person for whom the open page was rendered. A visitor's page has none. */
export function signedInEmail(): string | undefined {
  return (page.props?.viewer as { email: string } | null | undefined)?.email;
}

/**
 * Asks for the password over the open page, which keeps everything that was typed into it. Resolves to whether
 * the person signed in. Calls at the same time share one dialog.
 */
export function offerSignIn(): Promise<boolean> {
  const email = signedInEmail();
  if (!email) return Promise.resolve(false);
  asking ??= showDialog(email).finally(() => {
    asking = undefined;
  });
  return asking;
}
