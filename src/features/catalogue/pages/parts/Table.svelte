<!-- @component A table of text that scrolls within the page. -->
<script lang="ts">
  let { label, headers, rows }: { label: string; headers: string[]; rows: (string | number)[][] } = $props();
</script>

<!-- svelte-ignore a11y_no_noninteractive_tabindex -->
<!-- biome-ignore lint/a11y/noNoninteractiveTabindex: The keyboard scrolls only what can take the focus. -->
<section aria-label={label} tabindex="0">
  <table>
    <thead>
      <tr>
        {#each headers as header (header)}
          <th scope="col">{header}</th>
        {/each}
      </tr>
    </thead>
    <tbody>
      {#each rows as cells, index (index)}
        <tr>
          {#each cells as cell, place (place)}
            <td class:long={String(cell).length > 24}>{cell}</td>
          {/each}
        </tr>
      {/each}
    </tbody>
  </table>
</section>

<style>
  section {
    max-height: 22rem;
    overflow: auto;
    border: 1px solid var(--line);
    border-radius: var(--radius);
    background: var(--surface);
  }

  table {
    width: 100%;
    border-collapse: collapse;
    font-size: var(--small);
  }

  th,
  td {
    padding: 0.5rem 0.75rem;
    text-align: start;
    vertical-align: top;
    white-space: nowrap;
  }

  th {
    position: sticky;
    top: 0;
    background: var(--sunken);
  }

  td {
    border-top: 1px solid var(--line);
  }

  .long {
    min-width: 12rem;
    white-space: normal;
    overflow-wrap: anywhere;
  }
</style>
