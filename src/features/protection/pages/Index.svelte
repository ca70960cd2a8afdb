<script lang="ts">
  import type { Page } from '../../../shared/api/page.ts';
  import { formatSize } from '../../../shared/lib/bytes.ts';
  import { pluralise } from '../../../shared/lib/text.ts';
  import AdminPage from '../../../shared/ui/admin/AdminPage.svelte';
  import Row from '../../../shared/ui/admin/Row.svelte';
  import { remove } from '../../../shared/ui/admin/remove.ts';
  import { call } from '../../../shared/ui/api.ts';
  import { change } from '../../../shared/ui/feedback.svelte.ts';
  import Pager from '../../../shared/ui/Pager.svelte';
  import type { Asset } from '../../assets/schemas.ts';
  import type { Safeguards } from '../service.ts';

  let { safeguards, files }: { safeguards: Safeguards; files: Page<Asset> } = $props();

  const { scanLimit, scannerProblem, clearObjects, issuer } = $derived(safeguards);
</script>

{#snippet safeguard(name: string, state: string | false, setting: string)}
  <Row
    {name}
    badge={state ? 'On' : 'Off'}
    tone={state ? 'good' : undefined}
    facts={[state || `Set ${setting} to turn it on.`]}
  />
{/snippet}

<AdminPage title="Protection" lead="Whoever runs the service turns these on, by its settings.">
  <ul class="plain-list card rows">
    {@render safeguard(
      'Virus scanning',
      scanLimit !== null &&
        `No file is served before ClamAV has passed it. Files can be up to ${formatSize(scanLimit)}.`,
      'CLAMD_ADDRESS',
    )}
    {#if scannerProblem}
      <Row name="The virus scanner needs attention" badge="Warning" tone="error" facts={[scannerProblem]} />
    {/if}
    {@render safeguard(
      'Encryption at rest',
      clearObjects !== null &&
        (clearObjects === 0
          ? 'Every file is encrypted.'
          : `New files are encrypted. Still waiting for it: ${pluralise(clearObjects, 'object')}.`),
      'ENCRYPTION_KEY',
    )}
    {@render safeguard(
      'Outside identity provider',
      issuer !== null && `Tokens from ${issuer} are accepted.`,
      'JWT_ISSUER, JWT_AUDIENCE and JWT_JWKS_URL',
    )}
  </ul>

  <h2>Quarantine</h2>
  <ul class="plain-list card rows">
    {#each files.items as { id, bucket, path, name, scan } (id)}
      <Row
        name={path}
        badge={scan?.status}
        tone="error"
        facts={[bucket, scan?.finding]}
        actions={{
          'Scan again': () => change(() => call('POST', `/api/assets/${id}/scan`)),
          Delete: () =>
            remove(
              `/api/assets/${id}?permanent=true`,
              name,
              'The file and its earlier versions are deleted for good.',
            ),
        }}
      />
    {:else}
      <li class="muted">No file is in quarantine.</li>
    {/each}
  </ul>
  <Pager nextCursor={files.nextCursor} />
</AdminPage>
