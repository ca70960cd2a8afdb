<script lang="ts">
  let {
    legend,
    choices,
    width = '10rem',
    chosen = $bindable(),
  }: { legend: string; choices: readonly string[]; width?: string; chosen: string[] } = $props();
</script>

<fieldset style:--width={width}>
  <legend>{legend}</legend>
  {#each choices as choice (choice)}
    <label class="check"><input type="checkbox" value={choice} bind:group={chosen}>{choice}</label>
  {/each}
</fieldset>

<style>
  fieldset {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(var(--width), 1fr));
    gap: 0.5rem;
    margin: 0;
    padding: 0;
    border: 0;
    font-weight: normal;
    overflow-wrap: anywhere;
  }

  legend {
    margin-bottom: 0.4rem;
    padding: 0;
    font-weight: 550;
  }
</style>
