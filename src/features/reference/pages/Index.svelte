<script lang="ts">
  import Brand from '../../../shared/ui/Brand.svelte';
  import Head from '../../../shared/ui/Head.svelte';
  import type { OpenApi, Operation, Schema } from '../types.ts';
  import Fields from './parts/Fields.svelte';
  import Type from './parts/Type.svelte';

  let { document }: { document: OpenApi } = $props();

  const operations = $derived(
    Object.entries(document.paths).flatMap(([path, methods]) =>
      Object.entries(methods).map(([method, operation]) => ({ path, method, ...operation })),
    ),
  );

  const LOCATIONS = { query: 'Query', header: 'Headers' };

  function parametersIn(location: string, { parameters }: Operation): Schema | undefined {
    const found = parameters.filter((parameter) => parameter.in === location);
    return found.length > 0
      ? { properties: Object.fromEntries(found.map(({ name, schema }) => [name, schema])) }
      : undefined;
  }

  function describeCallers({ security, description }: Operation): string {
    if (security.length < 2) return security.length === 0 ? 'Needs no credentials.' : 'By session only.';
    const scopes = security.find((scheme) => scheme.app)?.app;
    const forApps = scopes?.length ? ` An app needs: ${scopes.join(', ')}.` : '';
    return (description ?? 'For anyone with credentials.') + forApps;
  }
</script>

<Head title="API reference · Stowage" />

<main class="stack">
  <Brand />
  <h1>API reference</h1>
  <p>
    Send <code>Authorization: Bearer KEY</code> to <code>{document.servers[0]?.url}</code>. A refusal is a
    <a href="#Problem">Problem</a>. A list takes
    <code>limit</code> and <code>cursor</code>. For tools, there is
    <a href="/api/openapi.json">openapi.json</a>.
  </p>
  <nav class="row" aria-label="Topics">
    {#each [...document.tags, { name: 'Types' }] as { name } (name)}
      <a class="button" href="#topic-{name}">{name}</a>
    {/each}
  </nav>

  {#each document.tags as { name } (name)}
    <h2 id="topic-{name}">{name}</h2>
    <div class="card list">
      {#each operations.filter(({ tags }) => tags.includes(name)) as operation (operation.operationId)}
        <details id={operation.operationId}>
          <summary>
            <span
              class="badge"
              class:good={operation.method === 'get'}
              class:error={operation.method === 'delete'}
              >{operation.method.toUpperCase()}</span
            >
            <code>{operation.path}</code>
            <span class="small muted">{operation.summary}</span>
          </summary>
          <div class="stack">
            <p class="small muted">{describeCallers(operation)}</p>
            {#each Object.entries(LOCATIONS) as [location, title] (location)}
              {@const schema = parametersIn(location, operation)}
              {#if schema}
                <h3>{title}</h3>
                <Fields {schema} />
              {/if}
            {/each}
            {#each Object.entries(operation.requestBody?.content ?? {}) as [type, { schema }] (type)}
              <h3>Body as <code>{type}</code></h3>
              {#if schema}
                <Fields {schema} />
              {/if}
            {/each}
            {#each Object.entries(operation.responses).slice(0, -1) as [
              status,
              { description, headers, content },
            ] (status)}
              <h3>
                Response {status}
                {#each Object.entries(content ?? {}) as [type, { schema }] (type)}
                  <code>
                    {#if schema}
                      <Type {schema} />
                    {:else}
                      {type}
                    {/if}
                  </code>
                {/each}
              </h3>
              <p class="small muted">{description}</p>
              {#each Object.entries(headers ?? {}) as [name, header] (name)}
                <p class="small"><code>{name}</code> {header.description}</p>
              {/each}
            {/each}
          </div>
        </details>
      {/each}
    </div>
  {/each}

  <h2 id="topic-Types">Types</h2>
  {#each Object.entries(document.components.schemas) as [name, schema] (name)}
    <section class="card stack" id={name}>
      <h3>{name}</h3>
      {#if schema.description}
        <p class="small muted">{schema.description}</p>
      {/if}
      <Fields {schema} />
    </section>
  {/each}
</main>

<style>
  main {
    max-width: 56rem;
    margin: 0 auto;
    padding: 1.75rem var(--gutter) 4rem;
    overflow-wrap: anywhere;
  }

  h2 {
    margin-top: 1rem;
  }

  .list {
    padding: 0;
  }

  details + details {
    border-top: 1px solid var(--line);
  }

  summary {
    padding: 0.6rem 1rem;
    cursor: pointer;
  }

  details .stack {
    gap: 0.6rem;
    padding: 0 1rem 1rem;
  }

  details h3 {
    font-size: 0.875rem;
  }
</style>
