import { expect, test } from 'bun:test';
import { json, statusOf } from '../support/client.ts';
import { photo } from '../support/images.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';

const pictureUrls = ({ url, variants }) => [url, ...Object.values(variants).map((variant) => variant.url)];
const statuses = async (urls) => [...new Set(await Promise.all(urls.map((url) => statusOf(url))))];

onStacks('a picture in the trash', (stack) => {
  const service = useService(stack);

  test.each([true, false])(
    'is shown to its owner while its old URLs stay dead (public: %p)',
    async (isPublic) => {
      const { admin } = service;
      const asset = await admin.upload('a.jpg', await photo(), { isPublic });
      await admin.delete(`/api/assets/${asset.id}`);
      const [trashed] = (await admin.get('/api/assets?trashed=true')).items;
      const shown = pictureUrls(trashed);
      expect(shown.length).toBeGreaterThan(1);
      expect(await statuses([...shown, `${trashed.url}&w=64`])).toEqual([200]);
      expect(await statuses([...pictureUrls(asset), asset.original.url, trashed.original.url])).toEqual([
        404,
      ]);
      expect(await statuses(shown.map((url) => url.split('?')[0]))).toEqual([404]);
      // The signature of an old URL does not open the new name.
      expect(await statusOf(asset.original.url.replace('/original.', '/trashed-original.'))).toBe(403);

      await json(admin.send('POST', `/api/assets/${asset.id}/restore`));
      expect(await statuses(shown)).toEqual([404]);
      expect(await statuses(pictureUrls(asset))).toEqual([200]);
    },
  );
});
