import type { Attachment } from 'svelte/attachments';
import { on } from 'svelte/events';

export interface Point {
  x: number;
  y: number;
}

const SWIPE_PIXELS = 50;
/** A drag that starts this near the bottom of a video is meant for its timeline. */
const VIDEO_CONTROLS_PIXELS = 80;

function combine(...removers: (() => void)[]): () => void {
  return () => {
    for (const remove of removers) remove();
  };
}

function startsOnControl({ target, clientY }: PointerEvent): boolean {
  if (target instanceof HTMLVideoElement)
    return clientY > target.getBoundingClientRect().bottom - VIDEO_CONTROLS_PIXELS;
  return target instanceof Element && target.closest('a, button, audio, [data-pans]') !== null;
}

/** Reports a sideways swipe by one finger or the mouse. A swipe to the left is step 1, to the next file. */
export function swipe(onswipe: (step: 1 | -1) => void): Attachment<HTMLElement> {
  return (element) => {
    let start: Point | undefined;
    return combine(
      on(element, 'pointerdown', (event) => {
        const isSwipe = event.isPrimary && event.button === 0 && !startsOnControl(event);
        start = isSwipe ? { x: event.clientX, y: event.clientY } : undefined;
      }),
      on(element, 'pointerup', ({ clientX, clientY }) => {
        if (!start) return;
        const [x, y] = [clientX - start.x, clientY - start.y];
        start = undefined;
        if (Math.abs(x) > Math.max(SWIPE_PIXELS, 2 * Math.abs(y))) onswipe(x < 0 ? 1 : -1);
      }),
    );
  };
}

function measurePinch({ touches: [first, second] }: TouchEvent): (Point & { span: number }) | undefined {
  if (!first || !second) return undefined;
  return {
    x: (first.clientX + second.clientX) / 2,
    y: (first.clientY + second.clientY) / 2,
    span: Math.hypot(first.clientX - second.clientX, first.clientY - second.clientY),
  };
}

/** Reports a pinch, or the wheel with Ctrl, which is also what a pinch on a trackpad sends. */
export function pinch(onzoom: (factor: number, around: Point) => void): Attachment<HTMLElement> {
  return (element) => {
    let span: number | undefined;
    function track(event: TouchEvent): void {
      const now = measurePinch(event);
      if (now && event.cancelable) event.preventDefault();
      if (now && span && event.type === 'touchmove') onzoom(now.span / span, now);
      span = now?.span;
    }
    function wheel(event: WheelEvent): void {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      const distance = Math.max(-40, Math.min(40, event.deltaY));
      onzoom(Math.exp(-distance / 100), { x: event.clientX, y: event.clientY });
    }
    return combine(
      on(element, 'touchstart', track, { passive: false }),
      on(element, 'touchmove', track, { passive: false }),
      on(element, 'wheel', wheel, { passive: false }),
    );
  };
}

/** Lets the mouse scroll an element by dragging its content, as a finger does. */
export const dragToScroll: Attachment<HTMLElement> = (element) => {
  let last: Point | undefined;
  return combine(
    on(element, 'pointerdown', (event) => {
      const isDrag = event.pointerType === 'mouse' && event.target instanceof HTMLImageElement;
      last = isDrag ? { x: event.clientX, y: event.clientY } : undefined;
      if (isDrag) event.target.setPointerCapture(event.pointerId);
    }),
    on(element, 'pointermove', ({ buttons, clientX: x, clientY: y }) => {
      if (!last || buttons !== 1) return;
      element.scrollBy(last.x - x, last.y - y);
      last = { x, y };
    }),
  );
};
