/** An element, or a point in the window. */
export type Anchor = Element | { x: number; y: number };

const MARGIN = 8;
const GAP = 4;

/** Puts a fixed panel below its anchor, or above it if there is no room, and keeps it inside the window. */
export function place(panel: HTMLElement, anchor: Anchor): void {
  const box = anchor instanceof Element ? anchor.getBoundingClientRect() : new DOMRect(anchor.x, anchor.y);
  const { clientWidth, clientHeight } = document.documentElement;
  const { offsetWidth: width, offsetHeight: height } = panel;
  const fitsBelow = box.bottom + GAP + height <= clientHeight - MARGIN;
  const left = Math.max(MARGIN, Math.min(box.left, clientWidth - width - MARGIN));
  const top = Math.max(MARGIN, fitsBelow ? box.bottom + GAP : box.top - GAP - height);
  panel.style.translate = `${Math.round(left)}px ${Math.round(top)}px`;
}
