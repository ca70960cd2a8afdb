<script lang="ts">
  import type { Page } from '../../../shared/api/page.ts';
  import { pluralise } from '../../../shared/lib/text.ts';
  import AdminPage from '../../../shared/ui/admin/AdminPage.svelte';
  import Row from '../../../shared/ui/admin/Row.svelte';
  import { call } from '../../../shared/ui/api.ts';
  import { change } from '../../../shared/ui/feedback.svelte.ts';
  import Pager from '../../../shared/ui/Pager.svelte';
  import Time from '../../../shared/ui/Time.svelte';
  import type { Webhook, WebhookDelivery } from '../schemas.ts';

  let { webhook, deliveries }: { webhook: Webhook; deliveries: Page<WebhookDelivery> } = $props();

  const TONES = { delivered: 'good', pending: 'warning', failed: 'error' } as const;
</script>

<AdminPage title="Deliveries" lead="To {new URL(webhook.url).host}, over the last 30 days.">
  <ul class="plain-list card rows">
    {#each deliveries.items as { id, type, state, attempts, error, createdAt } (id)}
      <Row
        name={type}
        badge={state}
        tone={TONES[state]}
        facts={[pluralise(attempts, 'attempt'), error]}
        actions={{
          'Send again': () =>
            change(() => call('POST', `/api/webhooks/${webhook.id}/deliveries/${id}/retry`)),
        }}
      >
        <span class="small muted"><Time value={createdAt} /></span>
      </Row>
    {:else}
      <li class="muted">Nothing has been sent yet. Upload a file to cause an event.</li>
    {/each}
  </ul>
  <Pager nextCursor={deliveries.nextCursor} />
</AdminPage>
