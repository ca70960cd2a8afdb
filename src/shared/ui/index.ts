// `stowage/svelte`: the components that need nothing of Stowage's own pages.
export { default as Preview } from './assets/AssetMedia.svelte';
export { default as Image } from './assets/Picture.svelte';
export { default as DropZone } from './upload/DropZone.svelte';
export { folderOf } from './upload/dropped.ts';
export { default as FilePicker } from './upload/FilePicker.svelte';
