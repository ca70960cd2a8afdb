<script lang="ts">
  import { Link, router } from '@inertiajs/svelte';
  import ClipboardList from '@lucide/svelte/icons/clipboard-list';
  import Plus from '@lucide/svelte/icons/plus';
  import type { Page } from '../../../shared/api/page.ts';
  import ApiForm from '../../../shared/ui/ApiForm.svelte';
  import AppPage from '../../../shared/ui/AppPage.svelte';
  import { call } from '../../../shared/ui/api.ts';
  import Dialog from '../../../shared/ui/Dialog.svelte';
  import EmptyState from '../../../shared/ui/EmptyState.svelte';
  import Field from '../../../shared/ui/Field.svelte';
  import Pager from '../../../shared/ui/Pager.svelte';
  import Time from '../../../shared/ui/Time.svelte';
  import type { PackageSummary } from '../schemas.ts';

  let { packages }: { packages: Page<PackageSummary> } = $props();

  let isCreating = $state(false);
  let name = $state('');
  let lines = $state('');

  async function create(): Promise<void> {
    const requirements = lines.split('\n').filter((line) => line.trim());
    router.visit(
      `/packages/${(await call<PackageSummary>('POST', '/api/packages', { name, requirements })).id}`,
    );
  }
</script>

<AppPage title="Packages" lead="Collect the documents that a job needs, and archive them together." narrow>
  {#snippet actions()}
    <button
      type="button"
      class="button primary"
      onclick={() => {
        isCreating = true;
      }}
    >
      <Plus size={17} />New package
    </button>
  {/snippet}

  {#if packages.items.length > 0}
    <ul class="plain-list card rows">
      {#each packages.items as pack (pack.id)}
        <li>
          <div class="grow">
            <p class="truncate"><Link href="/packages/{pack.id}">{pack.name}</Link></p>
            <p class="small muted"><Time value={pack.createdAt} /></p>
          </div>
          <span class="badge {pack.complete ? 'good' : 'warning'}">
            {pack.complete
              ? 'Complete'
              : `${pack.requirements.filter(({ missing }) => missing).length} missing`}
          </span>
        </li>
      {/each}
    </ul>
  {:else}
    <EmptyState icon={ClipboardList} title="No packages yet">
      <p class="muted">Choose New package, and list the documents that it needs.</p>
    </EmptyState>
  {/if}
  <Pager nextCursor={packages.nextCursor} />
</AppPage>

{#if isCreating}
  <Dialog
    title="New package"
    onclose={() => {
      isCreating = false;
    }}
  >
    <ApiForm action="Create package" save={create}>
      {#snippet children(errors)}
        <Field
          label="Name"
          name="name"
          placeholder="Work order 1042"
          required
          error={errors.name}
          bind:value={name}
        />
        <label class="field">
          <span>Required documents, one on each line</span>
          <textarea class="input" rows="5" bind:value={lines}></textarea>
        </label>
      {/snippet}
    </ApiForm>
  </Dialog>
{/if}
