<script lang="ts">
  import { untrack } from 'svelte';
  import { WATERMARK_POSITIONS } from '../../../../shared/api/transforms.ts';
  import ApiForm from '../../../../shared/ui/ApiForm.svelte';
  import Select from '../../../../shared/ui/admin/Select.svelte';
  import { call } from '../../../../shared/ui/api.ts';
  import LibraryPicker from '../../../../shared/ui/assets/LibraryPicker.svelte';
  import Dialog from '../../../../shared/ui/Dialog.svelte';
  import Field from '../../../../shared/ui/Field.svelte';
  import { toast } from '../../../../shared/ui/feedback.svelte.ts';
  import { refresh } from '../../../../shared/ui/refresh.ts';
  import type { Transform } from '../../../_core/images/schemas.ts';
  import type { Preset } from '../../schemas.ts';
  import Preview from './Preview.svelte';
  import { FITS, FORMATS } from './words.ts';

  interface Props {
    preset: Preset | undefined;
    taken: string[];
    sampleId: string | undefined;
    onclose(): void;
  }

  let { preset, taken, sampleId = $bindable(), onclose }: Props = $props();

  const given: Transform = untrack(() => preset?.transform ?? { w: 800, h: 800 });
  let name = $state(untrack(() => preset?.name ?? ''));
  // Parameters that the form does not offer are kept as they are.
  const draft = $state({
    ...given,
    fit: given.fit ?? '',
    format: given.format ?? '',
    watermarkPosition: given.watermarkPosition ?? '',
  });
  let picking: 'sample' | 'watermark' | undefined = $state();

  const transform: Transform = $derived(
    Object.fromEntries(
      Object.entries(draft).filter(
        ([key, value]) => value && (draft.watermark || !key.startsWith('watermark')),
      ),
    ),
  );
  const withDefault = (choices: [string, string][]): [string, string][] => [['', 'Automatic'], ...choices];

  function pick([id]: string[]): void {
    if (id && picking === 'watermark') draft.watermark = id;
    else if (id) sampleId = id;
  }

  function toggleWatermark(): void {
    if (draft.watermark) draft.watermark = undefined;
    else picking = 'watermark';
  }

  async function save(): Promise<void> {
    if (!preset && taken.includes(name)) throw new Error(`There is already a preset named "${name}".`);
    await call('PUT', `/api/presets/${encodeURIComponent(name)}`, { transform });
    await refresh();
    toast(`The preset "${name}" is saved.`);
    onclose();
  }
</script>

<Dialog title={preset ? `The preset ${preset.name}` : 'New preset'} width="58rem" {onclose}>
  <div class="columns">
    <div class="stack">
      {#if sampleId}
        <Preview assetId={sampleId} {transform} />
        <div>
          <button type="button" class="button" onclick={() => (picking = 'sample')}>
            Try another picture
          </button>
        </div>
      {:else}
        <p class="notice warning">Upload a picture to the library to see a preview here.</p>
      {/if}
    </div>
    <ApiForm action="Save" {save}>
      {#snippet children(errors)}
        {#if !preset}
          <Field
            label="Name"
            name="name"
            required
            hint="Lower-case letters, digits and hyphens."
            error={errors.name}
            bind:value={name}
          />
        {/if}
        <div class="pairs">
          <Field label="Width" type="number" min="1" bind:value={draft.w} />
          <Field label="Height" type="number" min="1" bind:value={draft.h} />
          <Select label="Fit" choices={withDefault(Object.entries(FITS))} bind:value={draft.fit} />
          <Field label="Margin" type="number" min="0" bind:value={draft.padding} />
          <Select label="Format" choices={withDefault(Object.entries(FORMATS))} bind:value={draft.format} />
          <Field
            label="Quality"
            type="number"
            min="1"
            max="100"
            placeholder="1 to 100"
            bind:value={draft.q}
          />
        </div>
        <div class="row">
          <label class="check grow">
            <input
              type="checkbox"
              bind:checked={
                () => Boolean(draft.background),
                (isOn) => (draft.background = isOn ? 'ffffff' : undefined)
              }
            >
            Background colour
          </label>
          {#if draft.background}
            <input
              type="color"
              aria-label="Colour"
              bind:value={
                () => `#${draft.background?.slice(0, 6)}`,
                (colour) => (draft.background = colour.slice(1))
              }
            >
          {/if}
        </div>
        <label class="check">
          <input type="checkbox" bind:checked={() => Boolean(draft.trim), (isOn) => (draft.trim = isOn)}>Trim
          an even border
        </label>
        <label class="check"><input type="checkbox" bind:checked={draft.greyscale}>Black and white</label>
        <label class="check"
          ><input type="checkbox" bind:checked={draft.keepCopyright}>Keep the creator and copyright</label
        >
        <div>
          <button type="button" class="button" onclick={toggleWatermark}>
            {draft.watermark ? 'Remove the watermark' : 'Add a watermark'}
          </button>
        </div>
        {#if draft.watermark}
          <div class="pairs">
            <Select
              label="Position"
              choices={withDefault(WATERMARK_POSITIONS.map((place) => [place, place.replace('-', ' ')]))}
              bind:value={draft.watermarkPosition}
            />
            <Field
              label="Share of the width"
              type="number"
              min="0"
              max="1"
              step="any"
              placeholder="0 to 1"
              bind:value={draft.watermarkSize}
            />
            <Field
              label="Opacity"
              type="number"
              min="0"
              max="1"
              step="any"
              placeholder="0 to 1"
              bind:value={draft.watermarkOpacity}
            />
          </div>
        {/if}
      {/snippet}
    </ApiForm>
  </div>
</Dialog>

{#if picking}
  <LibraryPicker imagesOnly onpick={pick} onclose={() => (picking = undefined)} />
{/if}

<style>
  .columns {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(min(20rem, 100%), 1fr));
    gap: 1.5rem;
  }

  .pairs {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    gap: 0.75rem;
  }
</style>
