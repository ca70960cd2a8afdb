import { expect, test } from 'bun:test';
import { pointAfterEdit } from '../../src/features/_core/images/index.ts';
import { drawCrop, fitRatio, moveCrop, resizeCrop } from '../../src/shared/ui/viewer/editor/crop.ts';
import { fromEdit, revert, toEdit, toFocalPoint } from '../../src/shared/ui/viewer/editor/framing.ts';

const base = { width: 400, height: 300 };
const crop = { left: 40, top: 30, width: 200, height: 100 };
const edits = [undefined, 'h', 'v', 'both'].flatMap((flip) =>
  [0, 90, 180, 270].map((rotate) => [{ crop, flip, rotate }]),
);

test.each(edits)('the editor reads and writes %j as the server does', (edit) => {
  const point = { x: 0.2, y: 0.2 };
  const focalPoint = pointAfterEdit(point, { ...edit, base });
  const framing = fromEdit(base, edit, focalPoint);
  const written = pointAfterEdit(point, { ...toEdit(framing), base });

  expect(toEdit(framing).crop).toEqual(crop);
  expect(written.x).toBeCloseTo(focalPoint.x);
  expect(written.y).toBeCloseTo(focalPoint.y);
  expect(toEdit(revert(framing))).toBeNull();
  expect(toFocalPoint(revert(framing))).toEqual(point);
});

test('no drag takes a crop outside the picture, or off its ratio', () => {
  const distances = [-900, -150, -0.4, 0, 33.3, 900];
  const drags = distances.flatMap((x) => distances.map((y) => ({ x, y })));
  const corners = [-1, 1].flatMap((x) => [-1, 1].map((y) => ({ x, y })));
  for (const ratio of [undefined, 1, 16 / 9, 4 / 5]) {
    const start = ratio ? fitRatio(crop, ratio, base) : crop;
    const boxes = drags.flatMap((by) => [
      moveCrop(start, by, base),
      ...corners.map((corner) => resizeCrop(start, corner, by, base, ratio)),
      ...corners.map(({ x, y }) => drawCrop({ x: 200 + x * 200, y: 150 + y * 150 }, by, base, ratio)),
    ]);
    const wrong = boxes.filter(
      ({ left, top, width, height }) =>
        ![left, top, width, height].every(Number.isInteger) ||
        Math.min(left, top, width - 1, height - 1, base.width - left - width, base.height - top - height) <
          0 ||
        (ratio && Math.abs(width - height * ratio) > 1.5),
    );
    expect(wrong).toEqual([]);
  }
});
