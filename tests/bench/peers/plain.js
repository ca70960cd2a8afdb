// What a developer would write first: buffer the form, and make each size from the original with sharp's defaults.
import { join } from 'node:path';
import sharp from 'sharp';

const [port, folder] = process.argv.slice(2);
const SIZES = { full: [1920, 85], md: [1200, 80], sm: [480, 80], xs: [160, 80] };

async function upload(request) {
  const bytes = await (await request.formData()).get('file').bytes();
  const id = crypto.randomUUID();
  await Bun.write(join(folder, id), bytes);
  const urls = Object.entries(SIZES).map(async ([name, [side, quality]]) => {
    await sharp(bytes)
      .autoOrient()
      .resize(side, side, { fit: 'inside', withoutEnlargement: true })
      .webp({ quality })
      .toFile(join(folder, `${id}-${name}.webp`));
    return new URL(`/${id}-${name}.webp`, request.url).href;
  });
  return Response.json(await Promise.all(urls), { status: 201 });
}

Bun.serve({
  hostname: '127.0.0.1',
  port: Number(port),
  idleTimeout: 120,
  routes: {
    '/upload': { POST: upload },
    '/:name': ({ params }) => new Response(Bun.file(join(folder, params.name))),
  },
});
