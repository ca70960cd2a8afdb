// The image's health check. It exits with 0 while the service in this container responds to GET /health with 200.

/**
 * Reads a setting as the service does. Kubernetes sets STOWAGE_PORT to "tcp://…", which is ignored.
 * @param {string} name
 * @returns {string | undefined}
 */
function setting(name) {
  const prefixed = process.env[`STOWAGE_${name}`];
  return (prefixed === undefined || prefixed.startsWith('tcp://') ? process.env[name] : prefixed)?.trim();
}

const host = setting('HOST') || '127.0.0.1';
const address = { '0.0.0.0': '127.0.0.1', '::': '[::1]' }[host] ?? (host.includes(':') ? `[${host}]` : host);
try {
  const response = await fetch(`http://${address}:${setting('PORT') || 3000}/health`);
  console.log(await response.text());
  process.exit(response.ok ? 0 : 1);
} catch (error) {
  console.log(`The service does not respond: ${error instanceof Error ? (error.cause ?? error) : error}`);
  process.exit(1);
}
