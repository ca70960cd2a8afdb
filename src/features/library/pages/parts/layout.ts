// Computes where each file goes, so that only those in view need to be rendered.
import type { AssetSummary } from '../../schemas.ts';

export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

// FileView.svelte and FileTile.svelte use the same sizes, for the screen that the server renders.
const GAP = 8;
const CAPTION_HEIGHT = 30;
const LIST_ROW_HEIGHT = 52;
export const TILE_HEIGHT = { wide: 160, narrow: 96 };

const MAX_GROWTH = 2;
const RATIO_RANGE = { min: 0.5, max: 3 };

/** Width divided by height. A very tall or very wide picture is shown whole inside a less extreme tile. */
export function tileRatio({ width, height }: AssetSummary): number {
  return width && height ? Math.min(RATIO_RANGE.max, Math.max(RATIO_RANGE.min, width / height)) : 1;
}

/** Fills each row with as many tiles as fit at `tileHeight`, and scales it to the full width. */
export function layOutGrid(files: AssetSummary[], width: number, tileHeight: number): Box[] {
  const boxes: Box[] = [];
  let row: number[] = [];
  let sum = 0;
  let top = 0;
  const finishRow = (maxHeight: number): void => {
    const height = Math.min(maxHeight, (width - GAP * (row.length - 1)) / sum);
    let left = 0;
    for (const ratio of row) {
      boxes.push({ left, top, width: ratio * height, height: height + CAPTION_HEIGHT });
      left += ratio * height + GAP;
    }
    top += height + CAPTION_HEIGHT + GAP;
    row = [];
    sum = 0;
  };
  for (const ratio of files.map(tileRatio)) {
    if (row.length > 0 && (sum + ratio) * tileHeight + GAP * row.length > width)
      finishRow(tileHeight * MAX_GROWTH);
    row.push(ratio);
    sum += ratio;
  }
  if (row.length > 0) finishRow(tileHeight);
  return boxes;
}

export function layOutList(files: AssetSummary[], width: number): Box[] {
  return files.map((_, index) => ({ left: 0, top: index * LIST_ROW_HEIGHT, width, height: LIST_ROW_HEIGHT }));
}

/** The index of the first box that ends below `y`, or the number of boxes if none does. */
export function indexAt(boxes: Box[], y: number): number {
  let [low, high] = [0, boxes.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    const box = boxes[middle];
    if (box && box.top + box.height > y) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The index of the box that lies `distance` pixels below a box's bottom, or above its top if negative. */
function indexBeyond(boxes: Box[], from: Box, distance: number): number {
  const y = from.top + distance + (distance > 0 ? from.height : 0);
  let index = Math.min(indexAt(boxes, y), boxes.length - 1);
  const isInRow = (box: Box | undefined): box is Box => box?.top === boxes[index]?.top;
  for (let next = boxes[index + 1]; isInRow(next) && next.left <= from.left + from.width / 2; )
    next = boxes[++index + 1];
  return index;
}

/** The index to which a key moves the focus, or undefined for any other key. */
export function indexAfterKey(
  boxes: Box[],
  index: number,
  key: string,
  pageHeight: number,
): number | undefined {
  const from = boxes[index];
  if (!from) return undefined;
  const distance = { ArrowDown: GAP + 1, ArrowUp: -GAP - 1, PageDown: pageHeight, PageUp: -pageHeight }[key];
  if (distance) return indexBeyond(boxes, from, distance);
  const last = boxes.length - 1;
  return { ArrowLeft: Math.max(0, index - 1), ArrowRight: Math.min(last, index + 1), Home: 0, End: last }[
    key
  ];
}
