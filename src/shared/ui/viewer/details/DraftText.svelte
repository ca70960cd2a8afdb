<!-- @component A text field whose value is saved as it is typed. -->
<script lang="ts">
  import { drafts } from '../drafts.svelte.ts';

  interface Props {
    label: string;
    value: string;
    error?: string;
    /** Fixed text after the field, such as a file's extension. */
    suffix?: string;
    placeholder?: string;
    isLong?: boolean;
    disabled?: boolean;
    oninput(text: string): void;
  }

  let {
    label,
    value,
    error,
    suffix,
    placeholder,
    isLong = false,
    disabled = false,
    oninput,
  }: Props = $props();
  const id = $props.id();

  /** The server trims what it saves, which must not remove a space from under the cursor. */
  let typed: string | undefined = $state();

  const attributes = $derived({
    id,
    class: 'input',
    value: typed ?? value,
    placeholder,
    disabled,
    'aria-invalid': Boolean(error),
    'aria-describedby': error ? `${id}-error` : undefined,
    oninput({ currentTarget }: Event & { currentTarget: { value: string } }): void {
      typed = currentTarget.value;
      oninput(typed.replace(/\s*\n\s*/g, ' '));
    },
    onkeydown(event: KeyboardEvent): void {
      if (event.key !== 'Enter' || event.isComposing) return;
      event.preventDefault();
      drafts.save();
    },
    onblur(): void {
      // Removing a focused field also blurs it, at a moment when state may not change.
      queueMicrotask(() => (typed = undefined));
      drafts.save();
    },
  });
</script>

<div class="field">
  <label for={id}>{label}</label>
  <div class="line">
    {#if isLong}
      <textarea rows="2" {...attributes}></textarea>
    {:else}
      <input autocomplete="off" {...attributes}>
    {/if}
    {#if suffix}
      <span class="muted">{suffix}</span>
    {/if}
  </div>
  {#if error}
    <p id="{id}-error" class="notice error" role="alert">{error}</p>
  {/if}
</div>

<style>
  .line {
    display: flex;
    align-items: center;
    gap: 0.4rem;
  }

  textarea {
    max-height: 10rem;
    resize: none;
    field-sizing: content;
  }
</style>
