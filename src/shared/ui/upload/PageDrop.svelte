<!-- @component The drop zone of our own pages, for a plan that has one. -->
<script lang="ts">
  import type { UploadTarget } from '../../../client/api.ts';
  import { describeError, toast } from '../feedback.svelte.ts';
  import { takesDrops } from './checks.ts';
  import DropZone from './DropZone.svelte';

  let { target, ...props }: { target: UploadTarget; label: string; onfiles(files: File[]): unknown } =
    $props();
</script>

<DropZone
  {...props}
  disabled={!takesDrops(target)}
  onerror={(error) => toast(describeError(error), 'error')}
/>
