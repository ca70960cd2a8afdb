<!-- @component The open part of `Menu` and `ContextMenu`. -->
<script lang="ts">
  import Check from '@lucide/svelte/icons/check';
  import { flushSync } from 'svelte';
  import Floating from './Floating.svelte';
  import type { MenuItem, MenuItems } from './menu.ts';
  import type { Anchor } from './place.ts';

  interface Props {
    label: string;
    items: MenuItems;
    anchor: Anchor;
    onclose(): void;
  }

  let { label, items, anchor, onclose }: Props = $props();

  const shown = $derived(items.filter((item): item is MenuItem => Boolean(item)));

  function onkeydown(event: KeyboardEvent & { currentTarget: HTMLElement }): void {
    event.stopPropagation();
    if (event.key === 'Tab') flushSync(onclose);
    const buttons = [...event.currentTarget.querySelectorAll('button')];
    const current = buttons.indexOf(event.target as HTMLButtonElement);
    const moves: Record<string, number> = { ArrowDown: current + 1, ArrowUp: current - 1, Home: 0, End: -1 };
    const index = moves[event.key];
    const next =
      index === undefined
        ? [...buttons.slice(current + 1), ...buttons].find(
            (button) => button.textContent.trim().charAt(0).toLowerCase() === event.key,
          )
        : buttons.at(index % buttons.length);
    if (!next) return;
    event.preventDefault();
    next.focus();
  }

  function choose({ run }: MenuItem): void {
    // Focus returns to the opener first, so that a dialog which the item opens can return it there too.
    flushSync(onclose);
    run();
  }
</script>

<Floating {anchor} {onclose}>
  <div
    role="menu"
    tabindex="-1"
    aria-label={label}
    {onkeydown}
    oncontextmenu={(event) => event.preventDefault()}
  >
    {#each shown as item, index (index)}
      {#if item.startsGroup && index > 0}
        <hr>
      {/if}
      <button
        type="button"
        {...item.isChecked === undefined
          ? { role: 'menuitem' }
          : { role: 'menuitemradio', 'aria-checked': item.isChecked }}
        class="option"
        class:danger={item.isDanger}
        tabindex="-1"
        onclick={() => choose(item)}
      >
        {#if item.icon}
          <item.icon size={16} />
        {/if}
        <span class="grow truncate">{item.label}</span>
        {#if item.shortcut}
          <span class="small muted" aria-hidden="true">{item.shortcut}</span>
        {/if}
        {#if item.isChecked}
          <Check size={16} />
        {/if}
      </button>
    {/each}
  </div>
</Floating>

<style>
  div {
    min-width: 11rem;
    max-width: 20rem;
  }

  hr {
    margin: 0.3rem -0.3rem;
    border: 0;
    border-top: 1px solid var(--line);
  }
</style>
