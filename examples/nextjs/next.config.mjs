export default {
  images: { loader: 'custom', loaderFile: './image-loader.js' },
  // Otherwise each build may ask the npm registry for newer releases of Next.js.
  experimental: { agentUpgrade: false },
};
