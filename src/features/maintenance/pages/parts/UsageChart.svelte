<script lang="ts">
  import { formatSize } from '../../../../shared/lib/bytes.ts';
  import type { Usage } from '../../schemas.ts';

  let { usage }: { usage: Usage[] } = $props();

  const most = $derived(Math.max(1, ...usage.map((day) => day.storedBytes)));
  const describe = (day: Usage | undefined): string =>
    day ? `${day.day}: ${formatSize(day.storedBytes)}` : '';
</script>

{#if usage.length > 1}
  <div
    class="bars"
    role="img"
    aria-label="Stored bytes by day, from {describe(usage[0])} to {describe(usage.at(-1))}"
  >
    {#each usage as day (day.day)}
      <span title={describe(day)} style:height="{(day.storedBytes / most) * 100}%"></span>
    {/each}
  </div>
  <div class="row small muted">
    <span class="grow">{describe(usage[0])}</span>
    <span>{describe(usage.at(-1))}</span>
  </div>
{:else}
  <p class="muted">Storage is noted once a day. The chart begins tomorrow.</p>
{/if}

<style>
  .bars {
    display: flex;
    align-items: end;
    gap: 1px;
    height: 9rem;
    border-bottom: 1px solid var(--line-strong);
  }

  .bars span {
    flex: 1;
    min-height: 1px;
    border-radius: 2px 2px 0 0;
    background: var(--accent);
    opacity: 0.8;
  }

  .bars span:hover {
    opacity: 1;
  }
</style>
