<script lang="ts">
  import { Link } from '@inertiajs/svelte';
  import UserPlus from '@lucide/svelte/icons/user-plus';
  import type { Page } from '../../../shared/api/page.ts';
  import AdminPage from '../../../shared/ui/admin/AdminPage.svelte';
  import Row from '../../../shared/ui/admin/Row.svelte';
  import { remove } from '../../../shared/ui/admin/remove.ts';
  import ShownOnce from '../../../shared/ui/admin/ShownOnce.svelte';
  import { call } from '../../../shared/ui/api.ts';
  import { attempt, change } from '../../../shared/ui/feedback.svelte.ts';
  import Pager from '../../../shared/ui/Pager.svelte';
  import type { Invitation, User } from '../schemas.ts';
  import PersonDialog from './parts/PersonDialog.svelte';

  let {
    users,
    invitations,
    plans,
    q,
  }: { users: Page<User>; invitations: Invitation[]; plans: string[]; q: string } = $props();

  let editing: User | 'new' | undefined = $state.raw();
  let link: { notice: string; url: string } | undefined = $state.raw();

  function edit(user: typeof editing): void {
    editing = user;
  }

  function invited(url: string): void {
    link = { notice: 'Send this link to the person. It works once, for 7 days.', url };
  }

  async function reset({ id, email }: User): Promise<void> {
    const { url } = await call<{ url: string }>('POST', `/api/users/${id}/password-reset`);
    link = { notice: `Send this link to ${email}. It works once, for a day.`, url };
  }
</script>

<AdminPage
  title="People"
  lead="Members see their own files and those of shared buckets, customers one folder, and admins everything."
>
  {#snippet actions()}
    <button type="button" class="button primary" onclick={() => edit('new')}>
      <UserPlus size={17} />Invite
    </button>
  {/snippet}

  {#if link}
    {#key link}
      <ShownOnce notice={link.notice} values={{ Link: link.url }} />
    {/key}
  {/if}

  {#if invitations.length > 0}
    <ul class="plain-list card rows" aria-label="Open invitations">
      {#each invitations as { id, email, role, plan, expiresAt } (id)}
        <Row
          name={email ?? 'Anyone with the link'}
          badge="Invited"
          facts={[role, plan, `until ${expiresAt.slice(0, 10)}`]}
          actions={{ Withdraw: () => change(() => call('DELETE', `/api/invitations/${id}`)) }}
        />
      {/each}
    </ul>
  {/if}

  <form action="/admin/people">
    <input
      class="input"
      type="search"
      name="q"
      value={q}
      maxlength="400"
      aria-label="Search people"
      placeholder="Search names and addresses"
    >
  </form>
  <ul class="plain-list card rows" aria-label="Accounts">
    {#each users.items as user (user.id)}
      {@const path = `/api/users/${user.id}`}
      {@const isOutside = user.email.endsWith('@jwt.invalid')}
      <Row
        name={user.name}
        badge={user.isLocked && 'Locked'}
        tone="error"
        facts={[
          isOutside ? 'From the identity provider' : user.email,
          user.role,
          user.plan + (user.planEndsAt ? ` until ${user.planEndsAt.slice(0, 10)}` : ''),
        ]}
        actions={{
          Edit: () => edit(user),
          'Reset password': !isOutside && (() => attempt(() => reset(user))),
          [user.isLocked ? 'Unlock' : 'Lock']: () =>
            change(() => call('PATCH', path, { isLocked: !user.isLocked })),
          Remove: () =>
            remove(
              path,
              user.name,
              'The account and its files are deleted for good, except for files in shared buckets. To keep them all, lock it instead.',
              'Remove',
            ),
        }}
      >
        {#if user.role === 'customer'}
          <Link
            class="button"
            href="/uploads?bucket=default&path=customers/{user.id}/"
            aria-label="Files of {user.name}"
            >Files</Link
          >
        {/if}
      </Row>
    {:else}
      <li class="muted">Nobody matches. Try a part of the name or address.</li>
    {/each}
  </ul>
  <Pager nextCursor={users.nextCursor} />
</AdminPage>

{#if editing}
  <PersonDialog
    user={editing === 'new' ? undefined : editing}
    {plans}
    oninvited={invited}
    onclose={() => edit(undefined)}
  />
{/if}
