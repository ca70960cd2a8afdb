<!-- @component Tags as chips, with a combo box that adds one on Enter, on a comma, or on leaving the field. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x';

  interface Props {
    label: string;
    tags: string[];
    /** Known tags. Those that contain the typed text are offered. */
    suggestions?: string[];
    placeholder?: string;
    onchange?(tags: string[]): void;
    /** Called with the typed text, for a caller that fetches its suggestions. */
    ontype?(text: string): void;
  }

  const MAX_OFFERED = 6;

  let {
    label,
    tags = $bindable(),
    suggestions = [],
    placeholder = 'Add a tag',
    onchange,
    ontype,
  }: Props = $props();
  const id = $props.id();

  let input: HTMLInputElement | undefined = $state();
  let typed = $state('');
  let isOpen = $state(false);
  let active = $state(-1);

  const offered = $derived(
    suggestions
      .filter((tag) => !tags.includes(tag) && tag.toLowerCase().includes(typed.trim().toLowerCase()))
      .slice(0, MAX_OFFERED),
  );
  const isExpanded = $derived(isOpen && offered.length > 0);

  function update(next: string[]): void {
    tags = next;
    onchange?.(next);
  }

  function add(names: string[]): void {
    const next = [...new Set([...tags, ...names.map((name) => name.trim()).filter(Boolean)])];
    typed = '';
    active = -1;
    isOpen = false;
    if (next.length > tags.length) update(next);
  }

  function remove(tag: string): void {
    update(tags.filter((other) => other !== tag));
    input?.focus();
  }

  function onkeydown(event: KeyboardEvent): void {
    if (event.isComposing) return;
    const chosen = isExpanded ? offered[active] : undefined;
    if (event.key === 'ArrowDown' || event.key === 'ArrowUp') {
      isOpen = true;
      const last = offered.length - 1;
      if (event.key === 'ArrowDown') active = active >= last ? 0 : active + 1;
      else active = active <= 0 ? last : active - 1;
    } else if (event.key === ',' || (event.key === 'Enter' && (chosen || typed.trim())))
      add(chosen ? [chosen] : typed.split(','));
    else if (event.key === 'Escape' && isExpanded) isOpen = false;
    else if (event.key === 'Backspace' && !typed && !event.repeat && tags.length > 0)
      update(tags.slice(0, -1));
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  /** Removing a focused field also blurs it, and its tags can then no longer be read. */
  function onblur(): void {
    queueMicrotask(() => input?.isConnected && add(typed.split(',')));
  }

  function oninput(event: Event & { currentTarget: HTMLInputElement }): void {
    isOpen = true;
    active = -1;
    ontype?.(event.currentTarget.value);
  }
</script>

<div class="field">
  <label for={id}>{label}</label>
  <div class="input box">
    {#each tags as tag (tag)}
      <span class="badge">
        <span class="truncate">{tag}</span>
        <button type="button" aria-label="Remove {tag}" onclick={() => remove(tag)}><X size={13} /></button>
      </span>
    {/each}
    <input
      {id}
      role="combobox"
      autocomplete="off"
      aria-autocomplete="list"
      aria-expanded={isExpanded}
      aria-controls="{id}-list"
      aria-activedescendant={isExpanded && active >= 0 ? `${id}-${active}` : undefined}
      {placeholder}
      bind:this={input}
      bind:value={typed}
      {onkeydown}
      {oninput}
      onclick={() => (isOpen = true)}
      {onblur}
    >
  </div>
  <div id="{id}-list" class="list" role="listbox" aria-label="Suggestions" hidden={!isExpanded}>
    {#each offered as tag, index (tag)}
      <button
        type="button"
        id="{id}-{index}"
        class="option"
        role="option"
        tabindex="-1"
        aria-selected={index === active}
        onmousedown={(event) => event.preventDefault()}
        onclick={() => add([tag])}
      >
        {tag}
      </button>
    {/each}
  </div>
</div>

<style>
  .field {
    position: relative;
  }

  .box {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 0.3rem;
    min-width: 0;
    padding-block: 0.25rem;
  }

  .box:has(input:focus-visible) {
    outline: 2px solid var(--accent);
    outline-offset: -1px;
  }

  input {
    flex: 1 1 5rem;
    min-width: 0;
    padding: 0;
    border: 0;
    background: none;
    outline: none;
  }

  .badge {
    gap: 0;
    max-width: 100%;
    padding-block: 0;
    padding-right: 0;
    color: var(--text);
  }

  .badge button {
    display: grid;
    flex: none;
    place-items: center;
    width: 1.5rem;
    height: 1.5rem;
    padding: 0;
    border: 0;
    border-radius: 50%;
    background: none;
    cursor: pointer;
  }

  .list {
    position: absolute;
    z-index: 5;
    inset: calc(100% + 0.25rem) 0 auto;
    padding: 0.3rem;
    border: 1px solid var(--line);
    border-radius: var(--radius);
    background: var(--surface);
    box-shadow: var(--shadow);
  }
</style>
