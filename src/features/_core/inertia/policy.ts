import type { Config } from '../config/index.ts';

/** The security headers of every page, except for Content-Security-Policy. */
export function securityHeaders({ appUrl }: Config): Record<string, string> {
  return {
    'referrer-policy': 'same-origin',
    'x-frame-options': 'DENY',
    'cross-origin-resource-policy': 'same-origin',
    'permissions-policy': 'camera=(), geolocation=(), microphone=(), payment=(), usb=()',
    // Browsers ignore these two headers over plain HTTP, and log a warning about the second.
    ...(appUrl.startsWith('https:') && {
      'strict-transport-security': 'max-age=31536000',
      'cross-origin-opener-policy': 'same-origin',
    }),
  };
}

/**
 * Allows no inline code, and no hosts but those that serve our files. `style` is the content of the page's
 * one style element.
 */
export function contentPolicy({ appUrl, files }: Config, storeOrigins: string[], style: string): string {
  const origins = [appUrl, files.origin, files.cdnUrl].flatMap((url) => (url ? [new URL(url).origin] : []));
  const ours = ["'self'", ...new Set([...origins, ...storeOrigins])].join(' ');
  return [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self'${style && ` 'sha256-${Bun.CryptoHasher.hash('sha256', style, 'base64')}'`}`,
    "font-src 'self'",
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
 * The policy forbids `style` attributes, so this moves the server-rendered ones into one style element. In
 * the browser, Svelte sets them by script, which is allowed, and the element is removed.
 */
export function hoistStyles(html: string): { html: string; style: string } {
  const rules: string[] = [];
  const rewriter = new HTMLRewriter().on('[style]', {
    element(element) {
      const declarations = (element.getAttribute('style') ?? '').replace(/[<{}]/g, '');
      element.removeAttribute('style');
      if (!declarations) return;
      element.setAttribute('data-style', String(rules.length));
      // The id selector gives the rule enough specificity to replace a `style` attribute.
      rules.push(`[data-style="${rules.length}"]:not(#_){${declarations}}`);
    },
  });
  return { html: rewriter.transform(html), style: rules.join('') };
}
