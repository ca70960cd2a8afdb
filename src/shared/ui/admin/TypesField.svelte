<!-- @component Chooses the kinds of file that a rule allows. Its value is a list of media types. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import { describeTypes, FILE_KINDS } from '../../lib/file-types.ts';
  import Checks from './Checks.svelte';
  import ListField from './ListField.svelte';

  let { types = $bindable() }: { types: string[] } = $props();

  const given = untrack(() => [...types]);
  const toTypes = (names: string[]): string[] => names.flatMap((name) => FILE_KINDS[name] ?? []);
  const givenKinds = Object.keys(FILE_KINDS).filter((kind) =>
    toTypes([kind]).every((type) => given.includes(type)),
  );

  let kinds = $state(givenKinds);
  let others = $state(given.filter((type) => !toTypes(givenKinds).includes(type)));

  $effect(() => {
    types = [...new Set([...toTypes(kinds), ...others])];
  });
</script>

<div class="field">
  <Checks legend="Kinds of file" choices={Object.keys(FILE_KINDS)} width="7rem" bind:chosen={kinds} />
  <p class="small muted">
    {types.length > 0 ? `Only: ${describeTypes(types)}.` : 'With none ticked, any file is allowed.'}
  </p>
  <details>
    <summary class="small muted">For developers</summary>
    <ListField label="Other media types" hint="Such as image/png, text/csv." bind:words={others} />
  </details>
</div>
