<script lang="ts">
  import { formatSize } from '../../../shared/lib/bytes.ts';
  import { pluralise } from '../../../shared/lib/text.ts';
  import AdminPage from '../../../shared/ui/admin/AdminPage.svelte';
  import { call } from '../../../shared/ui/api.ts';
  import { change } from '../../../shared/ui/feedback.svelte.ts';
  import Time from '../../../shared/ui/Time.svelte';
  import type { StatusReport } from '../schemas.ts';
  import UsageChart from './parts/UsageChart.svelte';

  let { report }: { report: StatusReport } = $props();

  const { usage, lastCheck, damaged, failedJobs, isOperator } = $derived(report);
  const {
    files = 0,
    fileBytes = 0,
    distinctBytes = 0,
    storedBytes = 0,
  } = $derived(usage.at(-1) ?? ({} as Partial<StatusReport['usage'][number]>));
  const checkTitle = $derived(isOperator ? 'Last check' : 'Damaged files');
  const figures = $derived([
    ['Files', files.toLocaleString('en')],
    ['Stored', formatSize(storedBytes)],
    ['Of that, copies and versions', formatSize(storedBytes - distinctBytes)],
    ['Saved by deduplication', formatSize(fileBytes - distinctBytes)],
  ]);
</script>

<AdminPage title="Status">
  <dl>
    {#each figures as [label, value] (label)}
      <div class="card">
        <dt class="small muted">{label}</dt>
        <dd>{value}</dd>
      </div>
    {/each}
  </dl>

  <section class="card stack" aria-label="Storage over time">
    <h2>Storage over time</h2>
    <UsageChart {usage} />
  </section>

  <section class="card stack" aria-label={checkTitle}>
    <h2>{checkTitle}</h2>
    {#if lastCheck}
      {@const { missing, corrupt, strays } = lastCheck}
      <p class="notice {missing + corrupt > 0 ? 'error' : strays > 0 ? 'warning' : 'good'}">
        {missing + corrupt + strays === 0
          ? 'Nothing is lost, and nothing is orphaned.'
          : `${missing} missing, ${corrupt} corrupt, ${pluralise(strays, 'stray')}.`}
      </p>
      <p class="small muted">
        {pluralise(lastCheck.objects, 'object')} checked by {lastCheck.deep ? 'hash' : 'size'}, by the
        {lastCheck.kind}:
        <Time value={lastCheck.finishedAt} />
      </p>
    {:else if isOperator}
      <p class="muted">
        None has finished yet. The scrub runs by itself, or you can run <code>stowage check</code>.
      </p>
    {:else if damaged.length === 0}
      <p class="muted">None has been found.</p>
    {/if}
    {#if damaged.length > 0}
      <ul class="plain-list stack">
        {#each damaged as { key, damage, assets } (key)}
          <li>
            <span class="badge error">{damage}</span>
            {assets.map(({ path, as }) => (as === 'variant' ? `a WebP copy of ${path}` : path)).join(', ')}
          </li>
        {/each}
      </ul>
      <p class="small muted">
        Upload these files again, or run <code>stowage check --repair --backup DIR</code>.
      </p>
    {/if}
  </section>

  {#if isOperator}
    <section class="card rows" aria-label="Failed jobs">
      <h2>Failed jobs</h2>
      {#each failedJobs as job (job.id)}
        <div>
          <div class="grow">
            <p>
              <strong>{job.name}</strong>
              <span class="small muted">after {pluralise(job.attempts, 'attempt')}</span>
            </p>
            <p class="small muted">{job.error}</p>
          </div>
          <button
            type="button"
            class="button"
            aria-label="Retry {job.name}"
            onclick={() => change(() => call('POST', `/api/jobs/${job.id}/retry`))}
          >
            Retry
          </button>
        </div>
      {:else}
        <p class="muted">None.</p>
      {/each}
    </section>
  {/if}
</AdminPage>

<style>
  dl {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(9.5rem, 1fr));
    gap: 0.75rem;
  }

  dl .card {
    display: grid;
    align-content: space-between;
    padding: 0.9rem 1rem;
  }

  dd {
    font-size: 1.375rem;
    font-weight: 650;
  }

  section {
    overflow-wrap: anywhere;
  }

  ul {
    gap: 0.4rem;
  }
</style>
