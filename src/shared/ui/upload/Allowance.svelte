<!-- @component What a person's plan allows, and how much of it is used. Shows nothing for a plan without limits. -->
<script lang="ts">
  import type { UploadTarget } from '../../../client/api.ts';
  import { formatSize } from '../../lib/bytes.ts';
  import { pluralise } from '../../lib/text.ts';

  let { target }: { target: UploadTarget } = $props();

  const { plan, planEndsAt, refusal, quota, spaceLeft, uploadsLeft, maxSize, typeRules } = $derived(target);
  const used = $derived((quota ?? 0) - (spaceLeft ?? 0));
  const facts = $derived([
    `Plan: ${plan}${planEndsAt ? `, until ${planEndsAt.slice(0, 10)}` : ''}`,
    ...typeRules.map(({ types }) =>
      types.join(', ').replace('image/*', 'images').replace('application/pdf', 'PDF'),
    ),
    `up to ${formatSize(maxSize)} each`,
    uploadsLeft !== null && `${pluralise(uploadsLeft, 'upload')} left this hour`,
    quota !== null && `${formatSize(used)} of ${formatSize(quota)} used`,
  ]);
</script>

{#if refusal}
  <p class="notice warning">{refusal}</p>
{:else if plan !== 'unlimited' || planEndsAt}
  <div class="row small muted">
    <span>{facts.filter(Boolean).join(' · ')}</span>
    {#if quota !== null}
      <progress max={quota} value={used} aria-label="Storage used"></progress>
    {/if}
  </div>
{/if}

<style>
  progress {
    accent-color: var(--accent);
  }
</style>
