<script lang="ts">
  import CopyField from '../CopyField.svelte';

  let { notice, values }: { notice: string; values: Record<string, string> } = $props();
</script>

<section
  class="card stack"
  aria-label="Shown once"
  {@attach (section) => section.scrollIntoView({ block: 'nearest' })}
>
  <p class="notice good" role="status">{notice}</p>
  {#each Object.entries(values) as [label, value] (label)}
    <div class="field"><span>{label}</span><CopyField {label} {value} /></div>
  {/each}
</section>
