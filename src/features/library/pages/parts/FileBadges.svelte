<script lang="ts">
  import Globe from '@lucide/svelte/icons/globe';
  import Lock from '@lucide/svelte/icons/lock';
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import type { Asset } from '../../../assets/schemas.ts';

  let { asset }: { asset: Asset } = $props();
</script>

{#snippet mark(label: string, Icon: typeof Globe, tone = '')}
  <span class="badge mark {tone}" title={label}
    ><Icon size={12} /><span class="visually-hidden">{label}</span></span
  >
{/snippet}

{#if asset.isPublic && !asset.trashedAt}
  {@render mark('Public', Globe, 'good')}
{/if}
{#if asset.isLocked}
  {@render mark('Locked', Lock)}
{/if}
{#if asset.scan?.finding}
  <span class="badge error"><TriangleAlert size={12} />Quarantined</span>
{:else if asset.scan?.status === 'pending'}
  <span class="badge">Not scanned yet</span>
{:else if asset.warnings.length > 0}
  {@render mark('Warning', TriangleAlert, 'warning')}
{/if}

<style>
  .mark {
    padding: 0.25rem;
  }
</style>
