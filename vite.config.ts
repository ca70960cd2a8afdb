import { svelte } from '@sveltejs/vite-plugin-svelte';
import { defineConfig } from 'vite';

export default defineConfig(({ isSsrBuild }) => ({
  plugins: [svelte()],
  base: '/build/',
  publicDir: false,
  // The server's bundle holds Svelte and Inertia, whose packages ship uncompiled components.
  ssr: { noExternal: true },
  build: isSsrBuild
    ? { outDir: 'dist/server', rolldownOptions: { input: { render: 'src/web/render.ts' } } }
    : {
        outDir: 'dist/browser',
        manifest: true,
        license: true,
        assetsInlineLimit: 0,
        rolldownOptions: { input: 'src/web/browser.ts' },
      },
}));
