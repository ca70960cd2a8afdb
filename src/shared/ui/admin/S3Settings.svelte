<!-- @component A new S3 key, with settings to paste into common clients. -->
<script lang="ts">
  import type { NewS3Key } from '../../../client/api.ts';
  import Select from './Select.svelte';
  import ShownOnce from './ShownOnce.svelte';
  import { s3Settings } from './s3-settings.ts';

  let { key }: { key: NewS3Key } = $props();

  const settings = $derived(s3Settings(key));
  let client = $state('Environment variables');
</script>

<ShownOnce
  notice="Copy the secret key now. It is not shown again."
  values={{
    ...(key.endpoint && { Endpoint: key.endpoint }),
    'Access key': key.accessKey,
    'Secret key': key.secret,
  }}
/>
{#if key.endpoint}
  <Select
    label="Settings for"
    choices={Object.keys(settings).map((name) => [name, name])}
    bind:value={client}
  />
  <textarea
    class="input"
    readonly
    rows="9"
    aria-label="Settings to paste"
    value={settings[client]}
    onfocus={(event) => event.currentTarget.select()}
  ></textarea>
{:else}
  <p class="notice" role="status">
    The S3 API is off. This key works once the service is started with <code>S3_API_PORT</code>.
  </p>
{/if}

<style>
  textarea {
    font: var(--small) var(--mono);
    white-space: pre;
  }
</style>
