import type { Config } from '../config/index.ts';

/** The headers of every page, but for its Content-Security-Policy. */
export function securityHeaders({ appUrl }: Config): Record<string, string> {
  return {
    'referrer-policy': 'same-origin',
    'x-frame-options': 'DENY',
    'cross-origin-resource-policy': 'same-origin',
    'permissions-policy': 'camera=(), geolocation=(), microphone=(), payment=(), usb=()',
    // Browsers ignore these two, the second with a complaint, on plain HTTP.
    ...(appUrl.startsWith('https:') && {
      'strict-transport-security': 'max-age=31536000',
      'cross-origin-opener-policy': 'same-origin',
    }),
  };
}

/** Nothing inline, and no other host than those of our own files. `style` is the one style element that the page has. */
export function contentPolicy({ appUrl, files }: Config, storeOrigins: string[], style: string): string {
  const origins = [appUrl, files.origin, files.cdnUrl].flatMap((url) => (url ? [new URL(url).origin] : []));
  const ours = ["'self'", ...new Set([...origins, ...storeOrigins])].join(' ');
  return [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self'${style && ` 'sha256-${Bun.CryptoHasher.hash('sha256', style, 'base64')}'`}`,
    `img-src ${ours} data: blob:`,
    `media-src ${ours}`,
    `connect-src ${ours}`,
    "form-action 'self'",
    "object-src 'none'",
    "base-uri 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
}

/**
 * The policy forbids `style` attributes, so those that the server rendered become the rules of one
 * style element. In the browser Svelte sets them by script, which is allowed, and the element goes.
 */
export function hoistStyles(html: string): { html: string; style: string } {
  const rules: string[] = [];
  const rewriter = new HTMLRewriter().on('[style]', {
    element(element) {
      const declarations = (element.getAttribute('style') ?? '').replace(/[<{}]/g, '');
      element.removeAttribute('style');
      if (!declarations) return;
      element.setAttribute('data-style', String(rules.length));
      // The id selector gives the rule the weight that an attribute had.
      rules.push(`[data-style="${rules.length}"]:not(#_){${declarations}}`);
    },
  });
  return { html: rewriter.transform(html), style: rules.join('') };
}
