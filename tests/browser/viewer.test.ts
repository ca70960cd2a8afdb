import { beforeAll, expect, setSystemTime, test } from 'bun:test';
import { $ } from 'bun';
import { expectUsable, useBrowser, withControls } from '../support/browser.ts';
import { download } from '../support/client.ts';
import { difference, photo, quarters, shapeOf } from '../support/images.ts';
import { lacks } from '../support/needs.ts';
import { useService } from '../support/service.ts';
import { onStacks, SQLITE_LOCAL, scratchFolder } from '../support/stacks.ts';
import { dragAcross, openInViewer, touch } from '../support/viewer.ts';
import { eventually } from '../support/wait.ts';

onStacks(
  'the viewer',
  (stack) => {
    const service = useService(stack);
    const browser = useBrowser();
    let person, tab, page, wide, tall, small;
    const saved = ({ id }) => person.get(`/api/assets/${id}`);
    const expectSaved = (asset, fields) =>
      eventually(async () => expect(await saved(asset)).toMatchObject(fields));
    const showing = (name) => page.getByRole('dialog', { name, exact: true }).waitFor();
    const field = (label) => page.getByRole('dialog').getByLabel(label, { exact: true });

    /** For a test that makes requests fail on purpose. */
    function forgetProvokedErrors() {
      const others = tab.errors
        .splice(0)
        .filter((error) => !/Failed to load resource|beforeunload/.test(error));
      tab.errors.push(...others);
    }

    beforeAll(async () => {
      person = await service.person();
      // The library lists the newest first.
      small = await person.upload('small.jpg', await photo(400, 300));
      tall = await person.upload('tall.jpg', await photo(400, 4000));
      wide = await person.upload('wide.jpg', await photo(2100, 1200), { tags: ['linen'] });
      tab = withControls(await browser.openAs(person, `${service.url}/uploads`));
      page = tab.page;
    });

    test('zooms into the original, and moves between files by keys, buttons and swipe', async () => {
      const viewer = await openInViewer(page, service, wide);
      const picture = viewer.getByRole('img');
      const shownWidth = async () => Math.round((await picture.boundingBox()).width);
      const loadedShape = async () =>
        shapeOf(await download(await picture.evaluate((image) => image.currentSrc)));
      await expectUsable(page, 'viewer');
      await picture.dblclick();
      expect(await shownWidth()).toBe(2100);
      await eventually(async () => expect(await loadedShape()).toBe('webp 2100x1200'));
      const { x } = await picture.boundingBox();
      await page.keyboard.press('ArrowRight');
      await dragAcross(viewer, [0.4, 0.5], [0.3, 0.5]);
      expect((await picture.boundingBox()).x).toBeCloseTo(x - 100 - 128, 0);
      expect((await saved(wide)).focalPoint).toBeNull();

      await page.keyboard.press('0');
      await page.keyboard.press('ArrowRight');
      await showing('tall.jpg');
      await eventually(async () => expect(await loadedShape()).toBe('webp 400x4000'));
      expect(await shownWidth()).toBe(400);
      await touch(page, [[[600, 400]], [[500, 400]], [[300, 400]]]);
      await showing('small.jpg');
      expect(await shownWidth()).toBe(400);
      await touch(page, [
        [
          [400, 400],
          [500, 400],
        ],
        [
          [375, 400],
          [525, 400],
        ],
        [
          [350, 400],
          [550, 400],
        ],
      ]);
      await eventually(async () => expect(await shownWidth()).toBe(800));
      await tab.press('Previous file');
      await showing('tall.jpg');
      await page.keyboard.press('Escape');
      await viewer.waitFor({ state: 'detached' });
      expect(await page.evaluate(() => document.activeElement.tagName)).not.toBe('BODY');
    });

    test('saves details as they are typed, through Next and closing, and keeps sections open', async () => {
      await openInViewer(page, service, tall);
      await page.getByText('Versions', { exact: true }).click();
      await field('Title').pressSequentially('Long ');
      await expectSaved(tall, { title: 'Long' });
      await page.keyboard.type('page');
      await field('Tags').fill('lin');
      await page.getByRole('option', { name: 'linen' }).click();
      await tab.fill('Alt text', 'A whole web page');
      await tab.press('Next file');
      await showing('small.jpg');
      await tab.see('No earlier versions');
      expect(await field('Alt text').inputValue()).toBe('');
      await expectSaved(tall, { title: 'Long page', alt: 'A whole web page', tags: ['linen'] });

      await tab.fill('Name', 'little');
      await page.keyboard.press('Enter');
      await showing('little.jpg');
      await tab.fill('Name', 'small.jpg');
      await tab.fill('Tags', 'half typed');
      await page.keyboard.press('Escape');
      await expectSaved(small, { name: 'small.jpg', title: '', tags: ['half typed'] });
    });

    test('keeps text that could not be saved, through a reload, and saves the other fields', async () => {
      await openInViewer(page, service, small);
      await tab.fill('Name', 'wide');
      await tab.fill('Title', 'Still saved');
      await page.getByRole('alert').getByText('wide.jpg').waitFor();
      await expectSaved(small, { name: 'small.jpg', title: 'Still saved' });
      expect(await field('Name').inputValue()).toBe('wide');
      await tab.press('Discard');
      expect(await field('Name').inputValue()).toBe('small');

      await page.route(`**/api/assets/${small.id}`, (route) =>
        route.request().method() === 'PATCH' ? route.abort() : route.continue(),
      );
      await tab.fill('Alt text', 'Typed while offline');
      await tab.press('Previous file');
      await tab.see('Could not save the alt text of "small.jpg"');
      await openInViewer(page, service, small);
      await tab.see('Not saved');
      expect(await field('Alt text').inputValue()).toBe('Typed while offline');
      await page.unrouteAll();
      await tab.press('Try again');
      await expectSaved(small, { alt: 'Typed while offline' });
      forgetProvokedErrors();
    });

    test.skipIf(lacks('ffmpeg'))(
      'keeps its place in a private video when the URL is renewed, and when it expires',
      async () => {
        // Noise makes the file too large for the browser to hold whole.
        const source = 'color=s=320x240:r=1:d=150,noise=alls=100:allf=t';
        const file = `${scratchFolder()}/clip.mp4`;
        await $`ffmpeg -v error -f lavfi -i ${source} -preset ultrafast -qp 5 -g 1 -movflags faststart ${file}`;
        const clip = await person.upload('clip.mp4', await Bun.file(file).bytes());
        const player = (await openInViewer(page, service, clip)).locator('video');
        const state = () =>
          player.evaluate(({ src, paused, currentTime, readyState }) => ({
            src,
            paused,
            currentTime,
            readyState,
          }));
        await player.evaluate((video) => {
          Object.assign(video, { muted: true, currentTime: 5, playbackRate: 0.1 });
          return video.play();
        });
        const { src } = await state();
        try {
          setSystemTime(Date.now() + 3_600_000);
          await tab.fill('Title', 'Renewed');
          await page.getByText('Saved', { exact: true }).waitFor();
          expect((await saved(clip)).url).not.toBe(src);
          expect(await state()).toMatchObject({ src, paused: false });
          expect((await state()).currentTime).toBeGreaterThanOrEqual(5);

          await player.evaluate((video) => Object.assign(video, { currentTime: 140 }).id);
          await page.locator(`video:not([src="${src}"])`).waitFor();
        } finally {
          setSystemTime();
        }
        await eventually(async () => expect(await state()).toMatchObject({ paused: false, readyState: 4 }));
        expect((await state()).currentTime).toBeGreaterThanOrEqual(140);
        forgetProvokedErrors();
      },
    );

    test('offers the caption, shares, duplicates, locks, and deletes with an undo, on a phone', async () => {
      const xmp = `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description xmlns:dc="http://purl.org/dc/elements/1.1/" dc:description="A linen shirt"/></rdf:RDF></x:xmpmeta>`;
      const shirt = await person.upload('shirt.jpg', await quarters(90, 60).withXmp(xmp).jpeg().toBuffer());
      const viewer = await openInViewer(page, service, shirt);
      const press = (name) => viewer.getByRole('button', { name, exact: true }).click();
      const choose = (name) =>
        press('More actions').then(() => page.getByRole('menuitem', { name, exact: true }).click());
      await page.setViewportSize({ width: 375, height: 760 });
      await field('Title').waitFor({ state: 'detached' });
      await press('Details');
      await press('Use this caption');
      await expectSaved(shirt, { alt: 'A linen shirt' });
      await expectUsable(page, 'viewer-sheet');

      await press('Copy link…');
      await page
        .getByRole('dialog', { name: 'Share shirt.jpg' })
        .getByLabel('Public', { exact: true })
        .check();
      await expectSaved(shirt, { isPublic: true });
      await page.keyboard.press('Escape');
      await tab.see('Anyone with its link can open this file');

      await choose('Duplicate');
      await tab.press('Make the copy');
      await tab.see('The copy is "shirt copy.jpg"');
      await choose('Lock');
      await tab.see('It cannot be changed or deleted');
      await choose('Unlock');
      await viewer.getByRole('button', { name: 'Edit' }).waitFor();
      await choose('Delete');
      await page.getByRole('dialog', { name: 'shirt.jpg', exact: true }).waitFor({ state: 'detached' });
      expect((await person.get(`/api/assets/${shirt.id}?trashed=true`)).trashedAt).not.toBeNull();
      await press('Undo');
      await expectSaved(shirt, { trashedAt: null });
    });

    /** Saves, and compares the server's picture with the part of the screen that was inside the crop. */
    async function saveAndCompare(asset) {
      const clip = await page.getByLabel('Crop area').boundingBox();
      const seen = await page.screenshot({ clip, caret: 'initial' });
      await tab.press('Save');
      await page.getByLabel('Crop area').waitFor({ state: 'detached' });
      const edited = await saved(asset);
      expect(await difference(seen, await download(edited.url))).toBeLessThan(4);
      expect(edited.metadata.width / edited.metadata.height).toBeCloseTo(clip.width / clip.height, 1);
      return edited;
    }

    test('makes exactly the picture that the editor shows, and undoes it', async () => {
      await openInViewer(page, service, small);
      await tab.press('Edit');
      await dragAcross(page.getByLabel('Crop area'), [0.1, 0.35], [0.65, 0.9]);
      await tab.press('Rotate right');
      await tab.press('Flip horizontally');
      await expectUsable(page, 'editor');
      const first = await saveAndCompare(small);
      expect(first.edit).toEqual({
        crop: { left: 40, top: 105, width: 220, height: 165 },
        flip: 'h',
        rotate: 270,
      });

      await tab.press('Edit');
      await tab.press('Flip vertically');
      await tab.press('Rotate left');
      await tab.press('1:1');
      const corner = await page.getByLabel('Top left corner').boundingBox();
      const [x, y] = [corner.x + corner.width / 2, corner.y + corner.height / 2];
      await touch(page, [[[x, y]], [[x + 50, y + 20]], [[x + 150, y + 60]]]);
      const second = await saveAndCompare(small);
      expect(second.metadata.width).toBe(second.metadata.height);
      expect(second.metadata.width).toBeLessThan(250);
      await tab.press('More actions');
      const [file] = await Promise.all([
        page.waitForEvent('download'),
        page.getByText('Download as edited').click(),
      ]);
      expect(await shapeOf(await file.path())).toBe(`jpeg ${second.metadata.width}x${second.metadata.width}`);
      await page.getByRole('dialog').getByRole('button', { name: 'Undo' }).click();
      await expectSaved(small, { edit: first.edit });

      await tab.press('Edit');
      await tab.press('Back to original');
      expect((await saveAndCompare(small)).edit).toBeNull();
    });

    test('crops and sets the focal point by keyboard, and asks before dropping changes', async () => {
      await openInViewer(page, service, small);
      const enter = (name) => page.getByRole('button', { name, exact: true }).press('Enter');
      await enter('Edit');
      await page.getByLabel('Right edge').press('Shift+ArrowLeft');
      await page.getByLabel('Crop area').press('ArrowRight');
      await enter('Rotate right');
      await page.keyboard.press('Control+z');
      await enter('Focal point');
      await page.getByLabel('Set the focal point').press('Shift+ArrowUp');
      await page.keyboard.press('Escape');
      await showing('Discard your changes?');
      await page.keyboard.press('Escape');
      await enter('Save');
      await expectSaved(small, {
        edit: { crop: { left: 4, top: 0, width: 360, height: 300 } },
        focalPoint: { x: 0.5, y: 0.4 },
      });
      await eventually(async () => expect(await page.locator(':focus').innerText()).toBe('Edit'));
      expect((await saved(small)).edit.rotate).toBeUndefined();
    });

    test('has logged no error or warning in any of the above', () => {
      expect(tab.errors).toEqual([]);
    });
  },
  { stacks: [SQLITE_LOCAL], needs: ['browser'] },
);
