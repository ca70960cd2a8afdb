import { hydrated } from './browser.ts';

/** Opens a file of the default bucket in the viewer, from the library's page. Returns the viewer. */
export async function openInViewer(page, service, { name }) {
  await page.goto(`${service.url}/uploads`);
  await hydrated(page);
  await page.getByText(name, { exact: true }).click();
  await page.getByRole('dialog', { name, exact: true }).waitFor();
  return page.locator('dialog:has([aria-label="More actions"])');
}

/** Drags the mouse between two points of an element, given as fractions of its width and height. */
export async function dragAcross(element, [fromX, fromY], [toX, toY]) {
  const { x, y, width, height } = await element.boundingBox();
  const { mouse } = element.page();
  await mouse.move(x + fromX * width, y + fromY * height);
  await mouse.down();
  await mouse.move(x + toX * width, y + toY * height, { steps: 2 });
  await mouse.up();
}

/** Touches the screen as fingers do. Each step lists the position of every finger. */
export async function touch(page, steps) {
  const session = await page.context().newCDPSession(page);
  for (const [index, fingers] of steps.entries())
    await session.send('Input.dispatchTouchEvent', {
      type: index === 0 ? 'touchStart' : 'touchMove',
      touchPoints: fingers.map(([x, y], id) => ({ x, y, id })),
    });
  await session.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
}
