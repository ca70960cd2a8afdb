<script lang="ts">
  import { pluralise } from '../../../shared/lib/text.ts';
  import Brand from '../../../shared/ui/Brand.svelte';
  import Head from '../../../shared/ui/Head.svelte';
  import type { RouteWithExample } from '../search.ts';
  import type { OpenApi, Operation, Schema } from '../types.ts';
  import Fields from './parts/Fields.svelte';
  import Type from './parts/Type.svelte';

  let { document, operations, q }: { document: OpenApi; operations: RouteWithExample[]; q: string } =
    $props();

  const FEW_RESULTS = 3;
  const topics = $derived(
    document.tags.filter(({ name }) => operations.some(({ tags }) => tags.includes(name))),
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
    Send <code>Authorization: Bearer API_KEY</code> to <code>{document.servers[0]?.url}</code>. A refusal is a
    <a href="#Problem">Problem</a>. A list takes
    <code>limit</code> and <code>cursor</code>. For tools, there is
    <a href="/api/openapi.json">openapi.json</a>. In the examples, <code>$URL</code> is that address.
  </p>
  <search>
    <form class="row" action="/api/docs">
      <input
        class="input grow"
        type="search"
        name="q"
        value={q}
        maxlength="200"
        aria-label="Search routes"
        placeholder="Search by path, purpose or field"
      >
      <button type="submit" class="button primary">Search</button>
    </form>
  </search>
  {#if q}
    <p role="status">
      {operations.length === 0
        ? 'No route matches. Try fewer words.'
        : `Found ${pluralise(operations.length, 'route')}.`}
      <a href="/api/docs">Show all</a>
    </p>
  {/if}
  <nav class="row" aria-label="Topics">
    {#each [...topics, { name: 'Types' }] as { name } (name)}
      <a class="button" href="#topic-{name}">{name}</a>
    {/each}
  </nav>

  {#each topics as { name } (name)}
    <h2 id="topic-{name}">{name}</h2>
    <div class="card list">
      {#each operations.filter(({ tags }) => tags.includes(name)) as operation (operation.operationId)}
        <details id={operation.operationId} open={operations.length <= FEW_RESULTS}>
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
            <h3>Example</h3>
            <pre>{operation.example.request}</pre>
            {#if operation.example.response}
              <pre>{operation.example.response}</pre>
            {/if}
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

  pre {
    margin: 0;
    padding: 0.75rem;
    border-radius: var(--radius);
    background: var(--sunken);
    white-space: pre-wrap;
  }

  details h3 {
    font-size: 0.875rem;
  }
</style>
