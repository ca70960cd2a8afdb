<script lang="ts">
  import { Form, page } from '@inertiajs/svelte';
  import type { Snippet } from 'svelte';

  let { action, error, children }: { action: string; error: string | undefined; children: Snippet } =
    $props();
</script>

{#snippet fields({ processing }: { processing: boolean })}
  {#if error}
    <p class="notice error" role="alert">{error}</p>
  {/if}
  {@render children()}
  <button type="submit" class="button primary" disabled={processing}>{action}</button>
{/snippet}

<Form method="post" action={page.url} class="stack" children={fields} />
