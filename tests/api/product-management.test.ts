import { expect, test } from 'bun:test';
import { formOf, json, problem, statusOf } from '../support/client.ts';
import { photo } from '../support/images.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

onStacks('managing many products', (stack) => {
  const service = useService(stack, { WEBHOOKS_ALLOW_PRIVATE: 'true' });

  async function newShop(skus) {
    const person = await service.person();
    const ids = {};
    for (const sku of skus)
      ids[sku] = (await person.create('/api/products', { name: `Item ${sku}`, sku })).id;
    const addPhoto = async (sku, bytes, fields) =>
      person.create(`/api/products/${ids[sku]}/images`, formOf('a.jpg', bytes ?? (await photo()), fields));
    const match = async (filenames) =>
      (await json(person.send('POST', '/api/products/match', { filenames }))).items;
    return { ...person, ids, addPhoto, match };
  }

  test('matches names and folders to the longest SKU, and marks doubtful matches', async () => {
    const shop = await newShop(['AB', 'AB-100', 'AB-100-RED', 'AB-101', 'CD-7', '1', '2024', 'Café-1']);
    const expected = {
      'AB-100-front.jpg': 'AB-100',
      'AB-101_back.jpg': 'AB-101',
      'ab_100_front.jpg': 'AB-100',
      'AB-100-red-side.jpg': 'AB-100-RED',
      'AB-101 on a beach.jpg': 'AB-101',
      'supplier/AB-100/1.jpg': 'AB-100',
      'supplier\\CD-7 Linen shirt\\large\\IMG_0042.JPG': 'CD-7',
      'AB-100/AB-100-RED.jpg': 'AB-100-RED',
      'Cafe\u0301-1/front.jpg': 'Café-1',
      '2024-05-01/CD-7.jpg': 'CD-7',
      '2024-05-01/IMG_9.jpg': '2024?',
      'CD-7/AB-101.jpg': 'AB-101 CD-7?',
      'AB-101_CD-7.jpg': 'AB-101 CD-7?',
      'AB-1000.jpg': 'AB?',
      'AB initio.jpg': 'AB?',
      'CD-7-XL.jpg': 'CD-7?',
      'CD7.jpg': 'CD-7?',
      'old CD-7.jpg': 'CD-7?',
      'CD-70.jpg': '',
      'XCD-7.jpg': '',
      'IMG_1.jpg': '',
    };
    const found = (await shop.match(Object.keys(expected))).map(({ filename, status, products }) => [
      filename,
      products.map(({ sku }) => sku).join(' ') + (status === 'ambiguous' ? '?' : ''),
    ]);
    expect(Object.fromEntries(found)).toEqual(expected);

    const order = ['CD-7_main.jpg', 'CD-7.jpg', 'CD-7/2.jpg', 'CD-7_10.jpg', 'CD-7-back.jpg'];
    expect((await shop.match(order.toReversed())).map(({ filename }) => filename)).toEqual(order);
    const suggestions = await shop.match(['ZZ-9-front_2.jpg', 'YY-5/IMG_3.jpg', 'spring-2026/IMG_4.jpg']);
    expect(suggestions.toSorted((a, b) => a.index - b.index).map((match) => match.suggestedSku)).toEqual([
      'ZZ-9',
      'YY-5',
      null,
    ]);
  });

  test('lists with a total, in each order across pages, by filter and by SKU', async () => {
    const shop = await newShop(['b', 'C', 'a', 'ab']);
    await shop.addPhoto('a', await photo(900, 100), { alt: 'Front' });
    await shop.addPhoto('b', await photo(300, 200));
    await shop.patch(`/api/products/${shop.ids.C}`, { published: true, name: 'Apron' });
    async function list(query) {
      const pages = [await shop.get(`/api/products?limit=1&${query}`)];
      while (pages.at(-1).nextCursor)
        pages.push(await shop.get(`/api/products?limit=1&${query}&cursor=${pages.at(-1).nextCursor}`));
      const skus = pages.flatMap(({ items }) => items.map(({ sku }) => sku));
      for (const { total } of pages) expect(total).toBe(skus.length);
      return skus.join(' ');
    }
    const expected = {
      '': 'ab a C b',
      'order=asc': 'b C a ab',
      'sort=sku': 'a ab b C',
      'sort=name&order=desc': 'b ab a C',
      'sort=updated': 'C ab a b',
      'filter=draft&q=b': 'ab b',
      'filter=published': 'C',
      'filter=no_photos': 'ab C',
      'filter=no_alt': 'b',
      'filter=small_photo': 'b',
      'sku=a': 'a',
      'sku=c': '',
    };
    for (const [query, skus] of Object.entries(expected))
      expect([query, await list(query)]).toEqual([query, skus]);
    await problem(
      shop.send('GET', `/api/products?sort=updated&cursor=${shop.ids.a}.eA`),
      400,
      'invalid_cursor',
    );
  });

  test('publishes and deletes in bulk, and puts removed photos in the trash', async () => {
    const shop = await newShop(['a', 'b']);
    const bytes = await photo();
    const [kept, removed, replaced] = [
      await shop.addPhoto('a', bytes),
      await shop.addPhoto('b'),
      await shop.addPhoto('b'),
    ];
    const originals = (person) =>
      json(person.send('POST', '/api/products/originals', { ids: [shop.ids.a, 'x'] }));
    expect((await originals(shop)).items).toEqual([
      {
        productId: shop.ids.a,
        imageId: kept.id,
        originalName: 'a.jpg',
        size: bytes.length,
        sha256: Bun.SHA256.hash(bytes, 'hex'),
      },
    ]);
    expect((await originals(service.admin)).items).toEqual([]);

    const bulk = (action, ids) => json(shop.send('POST', '/api/products/bulk', { action, ids }));
    expect(await bulk('publish', ['x', shop.ids.a])).toMatchObject({
      done: [shop.ids.a],
      failed: [{ id: 'x', code: 'product_not_found' }],
    });
    const url = kept.url.split('?')[0];
    expect(await statusOf(url)).toBe(200);
    await shop.delete(`/api/products/${shop.ids.b}/images/${removed.id}`);
    await shop.patch(`/api/products/${shop.ids.b}/images/${replaced.id}`, formOf('b.jpg', await photo()));
    await bulk('delete', [shop.ids.a]);
    expect(await statusOf(url)).toBe(404);
    for (const { assetId } of [kept, removed, replaced])
      expect(await json(shop.send('POST', `/api/assets/${assetId}/restore`))).toMatchObject({
        isPublic: false,
      });
  });

  test('refuses a SKU that differs only by case when asked to, and leaves stored ones alone', async () => {
    const shop = await newShop(['ab', 'AB', 'cd']);
    const change = (from, sku) =>
      shop.send('PATCH', `/api/products/${shop.ids[from]}?distinctSku=true`, { sku });
    await problem(
      shop.send('POST', '/api/products?distinctSku=true', { name: 'x', sku: 'CD' }),
      409,
      'sku_taken',
    );
    await problem(change('cd', 'Ab'), 409, 'sku_taken');
    await json(change('AB', 'AB'));
    await json(change('cd', 'CD'));
  });

  test('tells a webhook of each real change', async () => {
    const received = [];
    using receiver = Bun.serve({
      hostname: '127.0.0.1',
      port: 0,
      async fetch(request) {
        received.push(await request.json());
        return new Response();
      },
    });
    const shop = await newShop([]);
    const events = ['product.created', 'product.updated', 'product.deleted'];
    const hook = await shop.create('/api/webhooks', { url: receiver.url.href, events });
    const { id } = await shop.create('/api/products', { name: 'Mug', sku: 'M' });
    for (const name of ['Mug', 'Cup']) await shop.patch(`/api/products/${id}`, { name });
    await shop.create(`/api/products/${id}/images`, formOf('a.jpg', await photo()));
    await shop.delete(`/api/products/${id}`);
    expect((await shop.get(`/api/webhooks/${hook.id}/deliveries`)).items).toHaveLength(4);
    await eventually(() =>
      expect(
        received.map(({ type, data }) => [type, data.id, data.sku, data.changed].join(' ')).sort(),
      ).toEqual([
        `product.created ${id} M `,
        `product.deleted ${id} M `,
        `product.updated ${id} M images`,
        `product.updated ${id} M name`,
      ]),
    );
  });
});
