<script lang="ts">
  import ApiForm from '../../../../shared/ui/ApiForm.svelte';
  import Field from '../../../../shared/ui/Field.svelte';
  import type { Product, ProductFields } from '../../schemas.ts';

  interface Props {
    product?: Product;
    /** What has been typed and not saved. It is kept apart, so that a refresh of the page cannot undo it. */
    edits: Partial<ProductFields>;
    action: string;
    save(): Promise<unknown>;
  }

  let { product, edits = $bindable(), action, save }: Props = $props();

  const shown = $derived({ ...product, ...edits });
</script>

<ApiForm {action} {save}>
  {#snippet children(errors)}
    <Field
      label="Name"
      name="name"
      required
      maxlength={255}
      error={errors.name}
      bind:value={() => shown.name ?? '', (name) => (edits = { ...edits, name })}
    />
    <Field
      label="SKU"
      name="sku"
      maxlength={100}
      hint="Imported photos find the product by this."
      error={errors.sku}
      bind:value={() => shown.sku ?? '', (sku) => (edits = { ...edits, sku })}
    />
    <label class="field">
      <span>Description</span>
      <textarea
        class="input"
        rows="5"
        maxlength="50000"
        bind:value={() => shown.description ?? '', (description) => (edits = { ...edits, description })}
      ></textarea>
    </label>
  {/snippet}
</ApiForm>
