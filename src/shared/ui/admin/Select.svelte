<script lang="ts">
  let {
    label,
    choices,
    value = $bindable(),
  }: { label: string; choices: [string, string][]; value: string } = $props();
  const id = $props.id();
</script>

<div class="field">
  <label for={id}>{label}</label>
  <select {id} class="input" bind:value>
    {#each choices as [choice, text] (choice)}
      <option value={choice}>{text}</option>
    {/each}
  </select>
</div>
