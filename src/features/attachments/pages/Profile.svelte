<script lang="ts">
  import UserRound from '@lucide/svelte/icons/user-round';
  import { formatSize } from '../../../shared/lib/bytes.ts';
  import AppPage from '../../../shared/ui/AppPage.svelte';
  import AccountForms from '../../../shared/ui/admin/AccountForms.svelte';
  import { call } from '../../../shared/ui/api.ts';
  import Picture from '../../../shared/ui/assets/Picture.svelte';
  import { change } from '../../../shared/ui/feedback.svelte.ts';
  import FilePicker from '../../../shared/ui/upload/FilePicker.svelte';
  import { uploadForRecord } from '../../../shared/ui/upload/for-record.ts';
  import PageDrop from '../../../shared/ui/upload/PageDrop.svelte';
  import type { Asset } from '../../assets/schemas.ts';
  import type { UploadTarget } from '../../uploads/schemas.ts';

  interface Props {
    viewer: { name: string; email: string; role: string };
    avatar?: Asset;
    endpoint: string;
    target: UploadTarget;
  }

  let { viewer, avatar, endpoint, target }: Props = $props();

  function choose(files: File[]): void {
    const attach = (assetId: string): Promise<void> => call('PUT', endpoint, { assetIds: [assetId] });
    uploadForRecord(files.slice(0, 1), { target, folder: 'avatars/', lane: endpoint, attach });
  }
</script>

<AppPage title="Your account" narrow>
  <div class="card row">
    <div class="avatar">
      {#if avatar}
        <Picture image={avatar} alt="Your avatar" sizes="200px" fit="cover" eager />
      {:else}
        <UserRound size={48} strokeWidth={1.25} />
      {/if}
    </div>
    <div class="stack details">
      <div>
        <h2>{viewer.name} <span class="badge">{viewer.role}</span></h2>
        <p class="muted">{viewer.email}</p>
      </div>
      <div class="row">
        <FilePicker class="button primary" accept="image/*,.heic,.heif" multiple={false} onfiles={choose}
          >{avatar ? 'Change avatar' : 'Add an avatar'}</FilePicker
        >
        {#if avatar}
          <button type="button" class="button danger" onclick={() => change(() => call('DELETE', endpoint))}>
            Remove avatar
          </button>
        {/if}
      </div>
      <p class="small muted">
        An image of up to {formatSize(target.maxSize)}. Anyone with its link can see it.
      </p>
    </div>
  </div>
  <AccountForms {viewer} />
</AppPage>

<PageDrop {target} label="Drop to use as your avatar" onfiles={choose} />

<style>
  .card {
    gap: 1.5rem;
  }

  .avatar {
    display: flex;
    align-items: center;
    justify-content: center;
    width: 8rem;
    height: 8rem;
    overflow: hidden;
    border-radius: 50%;
    background: var(--sunken);
    color: var(--muted);
  }

  .details {
    flex: 1 1 16rem;
    gap: 0.75rem;
    overflow-wrap: anywhere;
  }
</style>
