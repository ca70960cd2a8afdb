import { describe, expect, test } from 'bun:test';
import sharp from 'sharp';
import { download, json, statusOf } from '../support/client.ts';
import { expectColour, photo, pixelAt, shapeOf } from '../support/images.ts';
import { svgWith } from '../support/pictures.ts';
import { useService } from '../support/service.ts';
import { SQLITE_LOCAL } from '../support/stacks.ts';

const service = useService(SQLITE_LOCAL);
const publish = (svg) => service.admin.upload('logo.svg', svg, { isPublic: true });
const sanitised = async (svg) => String(await download((await publish(svg)).vectorUrl));
const base64 = (bytes) => Buffer.from(bytes).toString('base64');

describe('a small SVG', () => {
  const icon = svgWith('<rect width="12" height="24" fill="red"/>', 'viewBox="0 0 24 24"');

  test('is drawn sharp at any size that a transform asks for', async () => {
    const asset = await publish(icon);
    const large = await download(`${asset.url}?w=480`);
    expect(large.includes('VP8L')).toBe(true);
    expect([await shapeOf(await download(asset.url)), await shapeOf(large)]).toEqual([
      'webp 24x24',
      'webp 480x480',
    ]);
    expect([(await pixelAt(large, 0.497, 0.5))[3], (await pixelAt(large, 0.503, 0.5))[3]]).toEqual([255, 0]);
  });

  test('can be cropped to one of its pixels and enlarged', async () => {
    const { id } = await publish(icon);
    const transform = { crop: '2,2,1,1', w: 1600 };
    const result = await download(
      (await json(service.admin.send('POST', `/api/assets/${id}/sign`, { transform }))).url,
    );
    expect(await shapeOf(result)).toBe('webp 1600x1600');
    expectColour(await pixelAt(result, 0.5, 0.5), [255, 0, 0, 255]);
  });
});

describe('the vector link', () => {
  test('serves the drawing inline, under a policy that allows no script and no fetch', async () => {
    const body = `<style>g>.a{fill:url("#g")}</style><linearGradient id="g"><stop stop-color="red"/></linearGradient>
      <defs><g id="r"><rect class="a" width="40" height="20"/></g></defs><use xlink:href="#r"/>`;
    const response = await fetch((await publish(svgWith(body))).vectorUrl);
    expect(response.headers.get('content-type')).toStartWith('image/svg+xml');
    expect(response.headers.get('content-disposition')).toStartWith('inline');
    expect(response.headers.get('content-security-policy')).toMatch(/^default-src 'none';.* sandbox$/);
    expectColour(await pixelAt(await response.bytes(), 0.5, 0.5), [255, 0, 0, 255]);
  });

  test('exists only while the file is a public SVG', async () => {
    const asset = await publish(svgWith('<g id="private"/>'));
    expect(await statusOf(asset.vectorUrl)).toBe(200);
    expect(await statusOf(`${asset.vectorUrl}?w=64`)).toBe(400);
    expect(
      (await service.admin.patch(`/api/assets/${asset.id}`, { isPublic: false })).vectorUrl,
    ).toBeUndefined();
    expect(await statusOf(asset.vectorUrl)).toBe(404);

    const jpeg = await service.admin.upload('a.jpg', await photo(), { isPublic: true });
    expect(jpeg.vectorUrl).toBeUndefined();
    expect(await statusOf(jpeg.url.replace('full.webp', 'vector.svg'))).toBe(404);
  });

  test('has no script, and no address of another file', async () => {
    const inner = svgWith('<script>unwanted</script><circle r="1"/>');
    const parts = [
      '<script>unwanted</script><s:script xmlns:s="http://www.w3.org/2000/svg">unwanted</s:script>',
      '<g onload="unwanted" ONCLICK="unwanted" xml:base="unwanted"/><!-- unwanted --><metadata>unwanted</metadata>',
      '<a href="javascript:unwanted" ping="unwanted"><set attributeName="href" to="unwanted"/></a>',
      '<foreignObject><iframe xmlns="http://www.w3.org/1999/xhtml" src="unwanted"/></foreignObject>',
      '<img xmlns="http://www.w3.org/1999/xhtml" src="unwanted"/>',
      '<image href="unwanted"/><use xlink:href="unwanted#a"/><filter><feImage href="unwanted"/></filter>',
      '<g fill="url(unwanted#a)" style="cursor:\\75rl(unwanted)"><animate attributeName="fill" values="/*;url(unwanted)"/></g>',
      '<style>@import "a.css";g{mask:ur<![CDATA[l(unwanted)]]>;cursor:image-set("a.png" 1x);fill:URL( "a.svg")}</style>',
      `<image href="data:image/svg+xml;base64,${base64(inner)}"/>`,
    ];
    const svg = await sanitised(`<?xml-stylesheet href="unwanted"?>${svgWith(parts.join(''))}`);
    expect(svg).not.toMatch(/unwanted|@import|image-set|url\(/i);
    const embedded = atob(/base64,([^"]+)/.exec(svg)[1]);
    expect([embedded.includes('circle'), embedded.includes('unwanted')]).toEqual([true, false]);
  });

  test('keeps an embedded photo, without its EXIF', async () => {
    const svg = await sanitised(svgWith(`<image href="data:image/jpeg;base64,${base64(await photo())}"/>`));
    const { width, exif } = await sharp(Buffer.from(/base64,([^"]+)/.exec(svg)[1], 'base64')).metadata();
    expect([width, exif]).toEqual([300, undefined]);
  });
});
