<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import { formatSize } from '../../../shared/lib/bytes.ts';
  import { describeTypes } from '../../../shared/lib/file-types.ts';
  import AdminPage from '../../../shared/ui/admin/AdminPage.svelte';
  import FormDialog from '../../../shared/ui/admin/FormDialog.svelte';
  import Row from '../../../shared/ui/admin/Row.svelte';
  import Select from '../../../shared/ui/admin/Select.svelte';
  import SizeField from '../../../shared/ui/admin/SizeField.svelte';
  import TypesField from '../../../shared/ui/admin/TypesField.svelte';
  import { call } from '../../../shared/ui/api.ts';
  import Field from '../../../shared/ui/Field.svelte';
  import { change } from '../../../shared/ui/feedback.svelte.ts';
  import { DEFAULT_PLAN, UNLIMITED } from '../rules.ts';
  import type { Plan } from '../schemas.ts';

  let { plans }: { plans: Plan[] } = $props();

  const UPLOADERS: [string, string][] = [
    ['dropzone', 'Drop zone and file picker'],
    ['picker', 'File picker only'],
  ];
  let draft: Plan = $state({ ...UNLIMITED, name: '', source: 'added' });
  let mode: 'new' | 'edit' | undefined = $state();

  function open(plan?: Plan): void {
    draft = { ...UNLIMITED, name: '', source: 'added', ...plan };
    mode = plan ? 'edit' : 'new';
  }

  function close(): void {
    mode = undefined;
  }

  function save(): Promise<void> {
    const { name, source: _, ...rules } = draft;
    return mode === 'new'
      ? call('POST', '/api/plans', { name, ...rules })
      : call('PATCH', `/api/plans/${name}`, rules);
  }

  function describePlan({
    mayUpload,
    maxSize,
    allowedTypes,
    quota,
    uploadsPerHour,
    uploadsPerHourPerAddress,
    uploader,
  }: Plan): (string | null | 0)[] {
    if (!mayUpload) return ['No uploads'];
    return [
      describeTypes(allowedTypes) || 'Any kind of file',
      maxSize && `up to ${formatSize(maxSize)}`,
      quota && `${formatSize(quota)} in all`,
      uploadsPerHour && `${uploadsPerHour} an hour`,
      uploadsPerHourPerAddress && `${uploadsPerHourPerAddress} an hour for each address`,
      uploader === 'picker' ? 'file picker' : 'drop zone',
    ];
  }
</script>

<AdminPage title="Plans" lead="A plan limits what an account may upload. Give one under People.">
  {#snippet actions()}
    <button type="button" class="button primary" onclick={() => open()}><Plus size={17} />New plan</button>
  {/snippet}
  <ul class="plain-list card rows">
    {#each plans as plan (plan.name)}
      <Row
        name={plan.name}
        badge={plan.name === DEFAULT_PLAN && 'Default'}
        facts={describePlan(plan)}
        actions={{
          [plan.source === 'added' ? 'Remove' : 'Reset']:
            plan.source !== 'shipped' && (() => change(() => call('DELETE', `/api/plans/${plan.name}`))),
          Edit: plan.name !== DEFAULT_PLAN && (() => open(plan)),
        }}
      />
    {/each}
  </ul>
</AdminPage>

{#if mode}
  <FormDialog title={mode === 'new' ? 'New plan' : draft.name} {save} onclose={close}>
    {#snippet children(errors)}
      {#if mode === 'new'}
        <Field label="Name" name="name" required error={errors.name} bind:value={draft.name} />
      {/if}
      <label class="check"><input type="checkbox" bind:checked={draft.mayUpload}>May upload</label>
      {#if draft.mayUpload}
        <TypesField bind:types={draft.allowedTypes} />
        <SizeField label="Largest file" bind:bytes={draft.maxSize} />
        <SizeField label="Storage" bind:bytes={draft.quota} />
        <Field label="Uploads an hour" type="number" min="1" bind:value={draft.uploadsPerHour} />
        <Field
          label="Uploads an hour from one address"
          type="number"
          min="1"
          bind:value={draft.uploadsPerHourPerAddress}
        />
        <Select label="The page offers" choices={UPLOADERS} bind:value={draft.uploader} />
      {/if}
    {/snippet}
  </FormDialog>
{/if}
