<!-- @component The drop zone of our own pages, for a plan that has one. -->
<script lang="ts">
  import type { UploadTarget } from '../../../client/api.ts';
  import { describeError, toast } from '../feedback.svelte.ts';
  import { takesDrops } from './checks.ts';
  import DropZone from './DropZone.svelte';

  interface Props {
    target: UploadTarget;
    label: string;
    isSeeThrough?: boolean;
    onfiles(files: File[]): unknown;
  }

  let { target, ...props }: Props = $props();
</script>

<DropZone
  {...props}
  disabled={!takesDrops(target)}
  onerror={(error) => toast(describeError(error), 'error')}
/>
