export const KiB = 1024;
export const MiB = 1024 * KiB;
export const GiB = 1024 * MiB;

const UNITS = ['KiB', 'MiB', 'GiB', 'TiB'];

export function formatBytes(bytes: number): string {
  if (bytes < KiB) return bytes === 1 ? '1 byte' : `${Math.round(bytes)} bytes`;
  const power = Math.min(Math.floor(Math.log2(bytes) / 10), UNITS.length);
  const value = bytes / KiB ** power;
  return `${Number(value.toFixed(value < 100 ? 1 : 0))} ${UNITS[power - 1]}`;
}

/** Rewrites the sizes in a text with the units that staff know from their own computers: `1 MiB` becomes `1 MB`. */
export function withFamiliarUnits(text: string): string {
  return text.replace(/(\d [KMGT])iB\b/g, '$1B');
}

/** Formats a size for a page. API messages and commands use `formatBytes`. */
export function formatSize(bytes: number): string {
  return withFamiliarUnits(formatBytes(bytes));
}

/** Reads `1048576`, `4.5MB` (powers of 1000) or `5GiB` (powers of 1024). */
export function parseBytes(text: string): number | undefined {
  const match = /^(\d+(?:\.\d+)?)\s*(?:([kmgt])(i?))?b?$/i.exec(text.trim());
  if (!match) return undefined;
  const [, amount, prefix, binary] = match;
  const power = prefix ? 'kmgt'.indexOf(prefix.toLowerCase()) + 1 : 0;
  return Math.round(Number(amount) * (binary ? 1024 : 1000) ** power);
}
