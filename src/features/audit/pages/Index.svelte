<script lang="ts">
  import { Link } from '@inertiajs/svelte';
  import type { Page } from '../../../shared/api/page.ts';
  import AdminPage from '../../../shared/ui/admin/AdminPage.svelte';
  import Pager from '../../../shared/ui/Pager.svelte';
  import Time from '../../../shared/ui/Time.svelte';
  import type { AuditEvent } from '../schemas.ts';

  let { events, query }: { events: Page<AuditEvent>; query: Record<string, string> } = $props();

  function remarkOn({ changed, previousPath, finding }: AuditEvent['details']): string {
    return [Array.isArray(changed) && changed.join(', '), previousPath && `was ${previousPath}`, finding]
      .filter(Boolean)
      .join(' · ');
  }
</script>

<AdminPage
  title="Audit log"
  lead="Nobody can change or delete an entry. Choose a name, an action or a file to see only its own."
>
  {#snippet actions()}
    {#if query.action || query.actorId || query.targetId}
      <Link class="button" href="/admin/audit">Show all</Link>
    {/if}
  {/snippet}
  <ul class="plain-list card rows">
    {#each events.items as { id, action, actor, target, targetId, details, createdAt } (id)}
      <li>
        <div class="grow">
          <p>
            <Link class="badge" href="/admin/audit?action={action}">{action}</Link>
            {#if targetId}
              <Link href="/admin/audit?targetId={targetId}">{target}</Link>
            {:else}
              {target}
            {/if}
            <span class="small muted">{remarkOn(details)}</span>
          </p>
          <p class="small muted">
            {#if actor}
              <Link href="/admin/audit?actorId={actor.id}">{actor.name}</Link>
              {actor.address ? `from ${actor.address}` : ''}
            {:else}
              Stowage
            {/if}
            · <Time value={createdAt} />
          </p>
        </div>
      </li>
    {:else}
      <li class="muted">No entry matches.</li>
    {/each}
  </ul>
  <Pager nextCursor={events.nextCursor} />
</AdminPage>

<style>
  li {
    overflow-wrap: anywhere;
  }

  li :global(.badge) {
    text-decoration: none;
  }
</style>
