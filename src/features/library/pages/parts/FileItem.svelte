<!-- @component One file of the grid or the list: its place, its check box and its button. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { AssetSummary } from '../../schemas.ts';
  import type { Box } from './layout.ts';

  interface Props {
    file: AssetSummary;
    isList: boolean;
    box: Box | undefined;
    ratio: number;
    position: number;
    count: number;
    isActive: boolean;
    isSelected: boolean;
    isSelecting: boolean;
    isDraggable: boolean;
    onselect(event: MouseEvent): void;
    onclick(event: MouseEvent): void;
    onkeydown(event: KeyboardEvent): void;
    oncontextmenu(event: MouseEvent): void;
    ondragstart(event: DragEvent): void;
    children: Snippet;
  }

  let { file, isList, box, isSelected, onclick, onkeydown, oncontextmenu, children, ...props }: Props =
    $props();
</script>

<li
  class={isList ? 'line' : 'tile'}
  class:placed={box}
  class:selected={isSelected}
  class:selecting={props.isSelecting}
  aria-posinset={props.position}
  aria-setsize={props.count}
  style:--ratio={props.ratio}
  style:top={box && `${box.top}px`}
  style:left={box && `${box.left}px`}
  style:width={box && `${box.width}px`}
>
  <input
    type="checkbox"
    tabindex="-1"
    aria-label="Select {file.name}"
    checked={isSelected}
    onclick={(event) => {
      props.onselect(event);
      event.currentTarget.checked = isSelected;
    }}
    {oncontextmenu}
  >
  <button
    type="button"
    title={file.folder + file.name}
    tabindex={props.isActive ? 0 : -1}
    draggable={props.isDraggable}
    ondragstart={props.ondragstart}
    {onclick}
    {onkeydown}
    {oncontextmenu}
  >
    {@render children()}
    {#if isSelected}
      <span class="visually-hidden">Selected</span>
    {/if}
  </button>
</li>

<style>
  li {
    position: relative;
    min-width: 0;
    user-select: none;
  }

  .placed {
    position: absolute;
  }

  button {
    display: block;
    width: 100%;
    padding: 0;
    border: 0;
    border-radius: var(--radius);
    background: none;
    text-align: start;
    cursor: pointer;
    scroll-margin-block: 1rem 5rem;
  }

  input {
    position: absolute;
    z-index: 1;
    top: 0.4rem;
    left: 0.4rem;
    width: 1.5rem;
    height: 1.5rem;
    margin: 0;
    border: 1.5px solid var(--line-strong);
    border-radius: 50%;
    background: color-mix(in srgb, var(--surface) 75%, transparent);
    appearance: none;
    cursor: pointer;
  }

  input:checked {
    border-color: var(--surface);
    background: var(--accent);
  }

  input:checked::after {
    position: absolute;
    inset: 0.2rem 0.45rem 0.4rem;
    border: solid var(--on-accent);
    border-width: 0 2px 2px 0;
    rotate: 45deg;
    content: "";
  }

  .tile {
    flex: calc(var(--ratio) * 100) 1 calc(var(--ratio) * var(--tile-height));
    max-width: calc(var(--ratio) * var(--tile-height) * 2);
  }

  .tile.selected button {
    background: var(--accent-soft);
    box-shadow: 0 0 0 3px var(--accent-soft);
  }

  .tile.selected :global(.frame) {
    outline: 3px solid var(--accent);
    outline-offset: -1px;
  }

  @media (hover: hover) {
    .tile:not(.selecting, :hover, :focus-within) input {
      opacity: 0;
    }
  }

  .line input {
    top: 14px;
  }

  .line > button[type] {
    height: 52px;
    border-bottom: 1px solid var(--line);
    border-radius: 0;
    outline-offset: -2px;
  }

  .line:hover {
    background: var(--side);
  }

  .line.selected {
    background: var(--accent-soft);
  }
</style>
