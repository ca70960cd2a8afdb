// Turns drags and arrow keys into pixels of the picture, whatever its size on the screen.
import type { Attachment } from 'svelte/attachments';
import { on } from 'svelte/events';
import type { Point } from '../gestures.ts';
import type { Size } from './crop.ts';

const ARROWS: Record<string, Point> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

/** An arrow key moves by a hundredth of the picture, and with Shift by a tenth. */
export function arrowStep(event: KeyboardEvent, size: Size): Point | undefined {
  const direction = ARROWS[event.key];
  if (!direction || event.altKey || event.ctrlKey || event.metaKey) return undefined;
  event.preventDefault();
  const share = event.shiftKey ? 0.1 : 0.01;
  return {
    x: direction.x * Math.max(1, size.width * share),
    y: direction.y * Math.max(1, size.height * share),
  };
}

/**
 * For an element that covers the picture exactly. `onstart` gets the pressed element and point, and returns
 * the function that is told how far the pointer has moved since.
 */
export function drag(
  pictureSize: () => Size,
  onstart: (target: HTMLElement, from: Point) => (by: Point) => void,
): Attachment<HTMLElement> {
  return (element) =>
    on(element, 'pointerdown', (down) => {
      const { target } = down;
      if (!down.isPrimary || down.button !== 0 || !(target instanceof HTMLElement)) return;
      const frame = element.getBoundingClientRect();
      const scale = pictureSize().width / frame.width;
      const onmove = onstart(target, {
        x: (down.clientX - frame.left) * scale,
        y: (down.clientY - frame.top) * scale,
      });
      target.setPointerCapture(down.pointerId);
      const stop = on(target, 'pointermove', ({ pointerId, clientX, clientY }) => {
        if (pointerId === down.pointerId)
          onmove({ x: (clientX - down.clientX) * scale, y: (clientY - down.clientY) * scale });
      });
      on(window, 'pointerup', stop, { once: true });
      on(window, 'pointercancel', stop, { once: true });
    });
}
