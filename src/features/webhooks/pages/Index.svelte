<script lang="ts">
  import { Link } from '@inertiajs/svelte';
  import Plus from '@lucide/svelte/icons/plus';
  import WebhookIcon from '@lucide/svelte/icons/webhook';
  import AdminPage from '../../../shared/ui/admin/AdminPage.svelte';
  import Checks from '../../../shared/ui/admin/Checks.svelte';
  import FormDialog from '../../../shared/ui/admin/FormDialog.svelte';
  import Row from '../../../shared/ui/admin/Row.svelte';
  import { remove } from '../../../shared/ui/admin/remove.ts';
  import ShownOnce from '../../../shared/ui/admin/ShownOnce.svelte';
  import { call } from '../../../shared/ui/api.ts';
  import EmptyState from '../../../shared/ui/EmptyState.svelte';
  import Field from '../../../shared/ui/Field.svelte';
  import { WEBHOOK_EVENTS, type Webhook } from '../schemas.ts';

  let { webhooks }: { webhooks: Webhook[] } = $props();

  let draft = $state({ id: '', url: '', events: [] as string[] });
  let isOpen = $state(false);
  let secret = $state('');

  function open(webhook?: Webhook): void {
    draft = { id: '', url: '', events: [], ...webhook };
    isOpen = true;
  }

  function close(): void {
    isOpen = false;
  }

  async function save(): Promise<void> {
    const { id, url, events } = draft;
    if (id) await call('PATCH', `/api/webhooks/${id}`, { url, events });
    else ({ secret } = await call<{ secret: string }>('POST', '/api/webhooks', { url, events }));
  }
</script>

<AdminPage title="Webhooks" lead="Stowage posts a signed event to each of these when a file changes.">
  {#snippet actions()}
    <button type="button" class="button primary" onclick={() => open()}><Plus size={17} />New webhook</button>
  {/snippet}
  {#if secret}
    <ShownOnce
      notice="Copy the secret now. The receiver needs it to verify events."
      values={{ 'Signing secret': secret }}
    />
  {/if}
  {#if webhooks.length === 0}
    <EmptyState icon={WebhookIcon} title="No webhooks yet">
      <p class="muted">Add the URL at which your app wants to hear of uploads and deletions.</p>
    </EmptyState>
  {:else}
    <ul class="plain-list card rows">
      {#each webhooks as webhook (webhook.id)}
        {@const { id, url, events } = webhook}
        <Row
          name={url}
          facts={[events.join(', ') || 'Every event']}
          actions={{
            Edit: () => open(webhook),
            Delete: () =>
              remove(`/api/webhooks/${id}`, 'this webhook', 'Events that still wait are not sent.'),
          }}
        >
          <Link class="button" href="/admin/webhooks/{id}" aria-label="Deliveries to {url}">Deliveries</Link>
        </Row>
      {/each}
    </ul>
  {/if}
</AdminPage>

{#if isOpen}
  <FormDialog title={draft.id ? 'Edit webhook' : 'New webhook'} {save} onclose={close}>
    {#snippet children(errors)}
      <Field label="URL" name="url" type="url" required error={errors.url} bind:value={draft.url} />
      <Checks legend="Events (none chosen is all)" choices={WEBHOOK_EVENTS} bind:chosen={draft.events} />
    {/snippet}
  </FormDialog>
{/if}
