import { expect, test } from 'bun:test';
import { expectUsable, useBrowser, withControls } from '../support/browser.ts';
import { download } from '../support/client.ts';
import { pdfOf } from '../support/documents.ts';
import { COLOURS, expectQuarters, photo, shapeOf } from '../support/images.ts';
import { useService } from '../support/service.ts';
import { onStacks, SQLITE_LOCAL } from '../support/stacks.ts';
import { openInViewer } from '../support/viewer.ts';
import { eventually } from '../support/wait.ts';

const { red, green, yellow } = COLOURS;

onStacks(
  'pictures in the viewer',
  (stack) => {
    const service = useService(stack);
    const browser = useBrowser();

    test('sets the focal point by a click, tries a transform and copies its URL', async () => {
      const person = await service.person();
      const asset = await person.upload('wide.jpg', await photo(1800, 600), { isPublic: true });
      await using tab = await browser.openAs(person, `${service.url}/uploads`);
      const { page } = tab;
      await openInViewer(page, service, asset);
      const { press } = withControls(tab);
      await press('Edit');
      await press('Focal point');
      const surface = page.getByLabel('Set the focal point');
      const { width, height } = await surface.boundingBox();
      expect(width / height).toBeCloseTo(3, 1);
      await surface.click({ position: { x: width * 0.8, y: height * 0.5 } });
      for (let step = 0; step < 5; step++) await page.keyboard.press('ArrowRight');
      await press('Save');
      await eventually(async () =>
        expect((await person.get(`/api/assets/${asset.id}`)).focalPoint.x).toBeCloseTo(0.85, 2),
      );

      expect((await person.get(`/api/assets/${asset.id}`)).url).toBe(asset.url);

      await page.getByText('Developers').click();
      await page.getByText('Try a transform').click();
      await page.getByLabel('Width').fill('250');
      await page.getByLabel('Format').selectOption('png');
      await page.getByText('250 × 400, image/png').waitFor();
      await page.getByRole('button', { name: 'Copy URL' }).click();
      const image = await download(await page.evaluate(() => navigator.clipboard.readText()));
      expect(await shapeOf(image)).toBe('png 250x400');
      await expectQuarters(image, [green, green, yellow, yellow]);
      await expectUsable(page, 'transform');
      const [saved] = await Promise.all([
        page.waitForEvent('download'),
        page.getByText('Download as favicon set').click(),
      ]);
      expect(saved.suggestedFilename()).toBe('favicons.zip');
      expect(tab.errors).toEqual([]);
      await page.getByLabel('Blur').fill('900');
      await page.getByText('"blur" must be a number').waitFor();
    });

    test("shows a PDF's first page, and why an image could not be read", async () => {
      const person = await service.person();
      await person.upload('broken.jpg', (await photo()).subarray(0, 40));
      await person.upload('report.pdf', pdfOf([red, green]));
      await using tab = await browser.openAs(person, `${service.url}/uploads`);
      const { page } = tab;
      const viewer = await openInViewer(page, service, { name: 'report.pdf' });
      await eventually(async () =>
        expect(
          await viewer.getByAltText('report.pdf').evaluate((image) => image.naturalWidth),
        ).toBeGreaterThan(0),
      );
      await expectUsable(page, 'preview-pdf');
      await page.keyboard.press('ArrowRight');
      await viewer.getByText('The image cannot be read').waitFor();
      expect(tab.errors).toEqual([]);
    });
  },
  { stacks: [SQLITE_LOCAL], needs: ['browser'] },
);
