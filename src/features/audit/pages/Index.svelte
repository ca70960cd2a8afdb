<script lang="ts">
  import { Link, router } from '@inertiajs/svelte';
  import type { Page } from '../../../shared/api/page.ts';
  import AdminPage from '../../../shared/ui/admin/AdminPage.svelte';
  import Pager from '../../../shared/ui/Pager.svelte';
  import Time from '../../../shared/ui/Time.svelte';
  import type { AuditEvent } from '../schemas.ts';
  import { describeEvent, TOPICS } from '../sentences.ts';

  let { events, query }: { events: Page<AuditEvent>; query: Record<string, string> } = $props();

  function showTopic(action: string): void {
    const { actorId, targetId } = query;
    router.get('/admin/audit', { actorId, targetId, action: action || undefined }, { preserveState: true });
  }
</script>

<AdminPage
  title="Audit log"
  lead="Nobody can change or delete an entry. Choose a person or a file to see only their entries."
>
  <div class="row">
    <select
      class="input"
      aria-label="Topic"
      value={query.action?.split('.')[0] ?? ''}
      onchange={({ currentTarget }) => showTopic(currentTarget.value)}
    >
      <option value="">Everything</option>
      {#each Object.entries(TOPICS) as [topic, label] (topic)}
        <option value={topic}>{label}</option>
      {/each}
    </select>
    {#if query.action || query.actorId || query.targetId}
      <Link class="button" href="/admin/audit">Show all</Link>
    {/if}
  </div>
  <ul class="plain-list card rows">
    {#each events.items as event (event.id)}
      {@const { actor, target, targetId } = event}
      {@const { before, after } = describeEvent(event)}
      <li>
        <div class="grow">
          <p>
            <!-- A quarantine is recorded under the uploader, but it is the scanner's doing. -->
            {#if actor && event.action !== 'asset.quarantined'}
              <Link href="/admin/audit?actorId={actor.id}">{actor.name}</Link>
            {:else}
              Stowage
            {/if}
            {before}
            {#if targetId}
              <Link href="/admin/audit?targetId={targetId}">{target}</Link>{after}
            {:else}
              <strong>{target}</strong>{after}
            {/if}
          </p>
          <p class="small muted">
            <Time value={event.createdAt} />
            {actor?.address ? `· from ${actor.address}` : ''}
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
  select {
    width: auto;
  }

  li {
    overflow-wrap: anywhere;
  }
</style>
