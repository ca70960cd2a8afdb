import { type CSSProperties, type ReactElement, useEffect, useRef, useState } from 'react';
import { watchWindowDrops } from '../shared/ui/upload/window-drops.ts';

export interface DropZoneProps {
  /** Shown while files are dragged over the window. */
  label?: string;
  onFiles(files: File[]): unknown;
  /** Called if a dropped folder cannot be read. */
  onError?(error: unknown): void;
  disabled?: boolean;
  /** Keeps the page visible during a drag, for a page that has drop targets of its own. */
  isSeeThrough?: boolean;
}

const ACCENT = 'var(--accent, #0b6b62)';
const OVERLAY: CSSProperties = {
  position: 'fixed',
  zIndex: 20,
  inset: '0.6rem',
  display: 'grid',
  placeItems: 'center',
  border: `2px dashed ${ACCENT}`,
  borderRadius: 'var(--radius-large, 0.875rem)',
  background: 'color-mix(in srgb, var(--accent-soft, #e1f2ef) 90%, transparent)',
  color: ACCENT,
  fontSize: '1.25rem',
  fontWeight: 600,
  pointerEvents: 'none',
};
const SEE_THROUGH: CSSProperties = {
  ...OVERLAY,
  placeItems: 'end center',
  padding: '1.5rem',
  background: 'none',
  fontSize: '1rem',
};
const BADGE: CSSProperties = {
  padding: '0.6rem 1.25rem',
  borderRadius: '2rem',
  background: ACCENT,
  color: 'var(--on-accent, #fff)',
};

/** Makes the whole window take dropped and pasted files. It shows nothing until files are dragged in. */
export function DropZone(props: DropZoneProps): ReactElement | null {
  const { label = 'Drop to upload', isSeeThrough = false } = props;
  const [isDragging, setIsDragging] = useState(false);
  // Listening again after each render would forget a drag that is under way.
  const latest = useRef(props);
  useEffect(() => {
    latest.current = props;
  });
  useEffect(
    () =>
      watchWindowDrops({
        isDisabled: () => latest.current.disabled ?? false,
        onDragChange: setIsDragging,
        onFiles: (files) => latest.current.onFiles(files),
        onError: (error) => (latest.current.onError ?? reportError)(error),
      }),
    [],
  );

  if (!isDragging) return null;
  return (
    <div style={isSeeThrough ? SEE_THROUGH : OVERLAY}>
      <p style={isSeeThrough ? BADGE : undefined}>{label}</p>
    </div>
  );
}
