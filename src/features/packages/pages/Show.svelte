<script lang="ts">
  import { router } from '@inertiajs/svelte';
  import Archive from '@lucide/svelte/icons/archive';
  import { formatSize } from '../../../shared/lib/bytes.ts';
  import AppPage from '../../../shared/ui/AppPage.svelte';
  import { call } from '../../../shared/ui/api.ts';
  import { downloadUrl } from '../../../shared/ui/assets/links.ts';
  import { attempt, change, confirm } from '../../../shared/ui/feedback.svelte.ts';
  import { keepUrlsFresh } from '../../../shared/ui/refresh.ts';
  import Time from '../../../shared/ui/Time.svelte';
  import { uploadForRecord } from '../../../shared/ui/upload/for-record.ts';
  import PageDrop from '../../../shared/ui/upload/PageDrop.svelte';
  import type { UploadTarget } from '../../uploads/schemas.ts';
  import type { DocumentPackage } from '../schemas.ts';
  import DocumentGroup from './parts/DocumentGroup.svelte';

  let { pack, target }: { pack: DocumentPackage; target: UploadTarget } = $props();

  const path = $derived(`/api/packages/${pack.id}`);
  const missing = $derived(
    pack.requirements
      .filter((requirement) => requirement.missing)
      .map(({ name }) => name)
      .join(', '),
  );
  let requirementName = $state('');
  let isArchiving = $state(false);

  keepUrlsFresh();

  function upload(files: File[], requirementId: string | null): void {
    const documents = `${path}/documents`;
    uploadForRecord(files, {
      target,
      folder: 'packages/',
      lane: pack.id,
      attach: (assetId) => call('POST', documents, { assetId, requirementId }),
    });
  }

  function addRequirement(event: SubmitEvent): void {
    event.preventDefault();
    change(async () => {
      await call('POST', `${path}/requirements`, { name: requirementName });
      requirementName = '';
    });
  }

  async function archive(): Promise<void> {
    if (
      missing &&
      !(await confirm({
        title: 'Archive an incomplete package?',
        message: `Still missing: ${missing}.`,
        action: 'Archive anyway',
      }))
    )
      return;
    isArchiving = true;
    await change(() => call('POST', `${path}/archives`));
    isArchiving = false;
  }

  async function remove(): Promise<void> {
    const message =
      'Files that were uploaded for it are deleted too. Its archives, and files from the library, stay there.';
    if (!(await confirm({ title: 'Delete this package?', message, action: 'Delete' }))) return;
    await call('DELETE', path);
    router.visit('/packages');
  }
</script>

<AppPage title={pack.name} narrow>
  {#snippet actions()}
    <button type="button" class="button primary" disabled={isArchiving} onclick={archive}>
      <Archive size={17} />{isArchiving ? 'Archiving…' : 'Archive as ZIP'}
    </button>
  {/snippet}

  <p class="notice {missing ? 'warning' : 'good'}" role="status">
    {missing ? `Missing: ${missing}` : 'Every required document is here.'}
  </p>

  {#each [...pack.requirements, undefined] as requirement (requirement?.id)}
    <DocumentGroup {pack} {requirement} onfiles={(files) => upload(files, requirement?.id ?? null)} />
  {/each}

  <form class="row" onsubmit={addRequirement}>
    <input
      class="input grow"
      required
      maxlength="200"
      placeholder="Another required document"
      aria-label="Another required document"
      bind:value={requirementName}
    >
    <button type="submit" class="button">Add</button>
  </form>

  {#if pack.archives.length > 0}
    <section class="stack" aria-label="Archives">
      <h2>Archives</h2>
      <ul class="plain-list card rows">
        {#each pack.archives as asset (asset.id)}
          <li>
            <div class="grow">
              <p class="truncate"><a href={downloadUrl(asset)}>{asset.name}</a></p>
              <p class="small muted">{formatSize(asset.size)} · <Time value={asset.createdAt} /></p>
            </div>
            <span class="badge">Read-only</span>
          </li>
        {/each}
      </ul>
    </section>
  {/if}

  <div class="row end">
    <button type="button" class="button danger" onclick={() => attempt(remove)}>Delete package</button>
  </div>
</AppPage>

<PageDrop {target} label="Drop to add as unassigned" onfiles={(files) => upload(files, null)} />
