<!-- @component A schema in one line, with links to the shapes that it names. -->
<script lang="ts">
  import type { Schema } from '../../types.ts';

  type Piece = string | { shape: string };

  let { schema }: { schema: Schema } = $props();

  function joined(lists: Piece[][], separator: string): Piece[] {
    return lists.flatMap((pieces, at) => (at > 0 ? [separator, ...pieces] : pieces));
  }

  function toPieces(of: Schema): Piece[] {
    const values = 'const' in of ? [of.const] : of.enum;
    const fields = Object.entries(of.properties ?? {}).map(([name, value]) => [
      `${name}: `,
      ...toPieces(value),
    ]);
    if (of.$ref) return [{ shape: of.$ref.slice(of.$ref.lastIndexOf('/') + 1) }];
    if (of.anyOf) return joined(of.anyOf.map(toPieces), ' | ');
    if (values) return [values.map((value) => JSON.stringify(value)).join(' | ')];
    if (of.items) return ['[', ...toPieces(of.items), ']'];
    if (fields.length > 0) return ['{ ', ...joined(fields, ', '), ' }'];
    return [of.contentMediaType ? 'file' : [of.type ?? 'any'].flat().join(' | ')];
  }
</script>

{#each toPieces(schema) as piece, at (at)}
  {#if typeof piece === 'string'}
    {piece}
  {:else}
    <a href="#{piece.shape}">{piece.shape}</a>
  {/if}
{/each}
