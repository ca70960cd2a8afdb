<script lang="ts">
  import { stowage } from '../../../../../shared/ui/api.ts';
  import Dialog from '../../../../../shared/ui/Dialog.svelte';
  import Field from '../../../../../shared/ui/Field.svelte';
  import { describeError } from '../../../../../shared/ui/feedback.svelte.ts';
  import type { Product } from '../../../schemas.ts';
  import type { Destination } from './preview.svelte.ts';

  let { path, onpick, onclose }: { path: string; onpick(product: Destination): void; onclose(): void } =
    $props();

  const TYPING_MS = 200;
  let typed = $state('');
  let found: { q: string; items: Product[] } | undefined = $state.raw();
  let failure = $state('');
  const sku = $derived(typed.trim());
  const canCreate = $derived(
    sku &&
      found?.q === sku &&
      !found.items.some((product) => product.sku?.toLowerCase() === sku.toLowerCase()),
  );

  async function search(q: string): Promise<void> {
    try {
      const { items } = await stowage.products.list({ q, sort: 'sku', limit: 10 });
      if (q === sku) found = { q, items };
      failure = '';
    } catch (error) {
      failure = describeError(error);
    }
  }

  $effect(() => {
    const timer = setTimeout(search, sku ? TYPING_MS : 0, sku);
    return () => clearTimeout(timer);
  });
</script>

<Dialog title="Find a product" {onclose}>
  <Field
    label="Name or SKU"
    type="search"
    maxlength={100}
    {@attach (input: HTMLInputElement) => void setTimeout(() => input.focus())}
    hint={path}
    error={failure}
    bind:value={typed}
  />
  <div>
    {#each found?.items ?? [] as product (product.id)}
      <button type="button" class="option" onclick={() => onpick(product)}>
        <span class="grow truncate">{product.name}</span><span class="muted">{product.sku}</span>
      </button>
    {/each}
    {#if canCreate}
      <button type="button" class="option" onclick={() => onpick({ name: sku, sku })}>
        Create a product with the SKU {sku}
      </button>
    {/if}
  </div>
</Dialog>
