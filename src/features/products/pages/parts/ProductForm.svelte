<script lang="ts">
  import { untrack } from 'svelte';
  import ApiForm from '../../../../shared/ui/ApiForm.svelte';
  import Field from '../../../../shared/ui/Field.svelte';
  import type { Product, ProductFields } from '../../schemas.ts';

  let {
    product,
    action,
    save,
  }: { product?: Product; action: string; save(fields: ProductFields): Promise<unknown> } = $props();

  // Taken once: a refresh of the page's props must not undo what is being typed.
  const draft = $state(
    untrack(() => ({
      name: product?.name ?? '',
      sku: product?.sku ?? '',
      description: product?.description ?? '',
    })),
  );
</script>

<ApiForm {action} save={() => save(draft)}>
  {#snippet children(errors)}
    <Field label="Name" name="name" required maxlength={255} error={errors.name} bind:value={draft.name} />
    <Field
      label="SKU"
      name="sku"
      maxlength={100}
      hint="Imported photos find the product by this."
      error={errors.sku}
      bind:value={draft.sku}
    />
    <label class="field">
      <span>Description</span>
      <textarea class="input" rows="5" maxlength="50000" bind:value={draft.description}></textarea>
    </label>
  {/snippet}
</ApiForm>
