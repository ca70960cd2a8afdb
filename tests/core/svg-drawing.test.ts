import { describe, expect, test } from 'bun:test';
import sharp from 'sharp';
import { expectColour, expectQuarters, pixelAt, quarters } from '../support/images.ts';
import { svgWith, useDecoder } from '../support/pictures.ts';

const decode = useDecoder();
const draw = (body, attributes) => decode(svgWith(body, attributes), 'image/svg+xml');
const rect = (attributes = '') => `<rect width="40" height="20" ${attributes}/>`;
const styled = (css, body = rect('class="a" id="b"')) => `<style>${css}</style>${body}`;
const image = (type, bytes) =>
  `<image width="40" height="20" xlink:href="data:${type};base64,${Buffer.from(bytes).toString('base64')}"/>`;
const RED = [255, 0, 0, 255];

describe('an SVG has the colour that a browser gives it with', () => {
  test.each(
    [
      ['a variable on the root', styled(':root{--c:red}rect{fill:var(--c)}')],
      ['a variable in an attribute', `<g style="--c:red">${rect('fill="var(--c)"')}</g>`],
      ['nested fallbacks', rect('style="fill:var(--a, var(--b, rgb(255, 0, 0)))"')],
      ['variables made of variables', styled('svg{--c:rgb(var(--r) 0 0);--r:255}rect{fill:var(--c)}')],
      ['the nearest definition', styled('svg{--c:blue}g{--c:red}rect{fill:var(--c)}', `<g>${rect()}</g>`)],
      ['the more specific rule', styled('#b{--c:red}.a{--c:blue}rect{fill:var(--c)}')],
      ['an important rule', styled('rect{fill:var(--c,red)!important}', rect('style="fill:blue"'))],
      ['a cycle of variables', styled('svg{--a:var(--b);--b:var(--a)}rect{fill:var(--a,red)}')],
      [
        'a missing variable, which inherits',
        `<g fill="red">${rect('fill="blue" style="fill:var(--no)"')}</g>`,
      ],
      [
        'a variable set on a use',
        `<symbol id="s">${rect('fill="var(--c,blue)"')}</symbol><use href="#s" style="--c:red"/>`,
      ],
      [
        'a dark theme',
        styled('svg{--c:red}@media (prefers-color-scheme:dark){svg{--c:blue}}rect{fill:var(--c)}'),
      ],
      ['nested rules', styled('svg{fill:blue;&amp; .a{fill:red}}')],
      ['layers', styled('rect{fill:red}@layer base{#b{fill:blue}}')],
      [
        'a gradient stop',
        `<linearGradient id="g"><stop stop-color="hwb(0 0% 0%)"/></linearGradient>${rect('fill="url(#g)"')}`,
      ],
      ['a background', styled('svg{background-color:red}', '')],
      ['oklch', rect('fill="oklch(62.8% 0.2577 29.23)"')],
      ['lab', styled('rect{fill:lab(54.29 80.8 69.89)}')],
      ['light-dark', rect('fill="light-dark(red, blue)"')],
      ['calc', '<rect height="20" fill="red" style="width:calc(2 * 20px)"/>'],
      ['display-p3', rect('fill="color(display-p3 1 0 0)"')],
      ['spaces and alpha', rect('fill="rgb(255 0 0 / 50%)"'), [255, 0, 0, 128]],
      ['color-mix', rect('color="red" fill="color-mix(in srgb, currentColor, blue)"'), [128, 0, 128, 255]],
    ].map(([name, body, colour = RED]) => [name, body, colour]),
  )('%s', async (_, body, colour) => {
    const { full, codes } = await draw(body);
    expect(codes).toEqual([]);
    expectColour(await pixelAt(full, 0.5, 0.5), colour, 4);
  });
});

describe('an SVG', () => {
  test.each(['1in', '2.54cm', '25.4mm', '101.6Q', '72pt', '6pc', '6em'])(
    'of %s is 96 pixels wide',
    async (side) => {
      const body = '<rect x="0.5in" y="48" width="48" height="48" fill="red"/>';
      const { size, full } = await draw(body, `width="${side}" height="${side}"`);
      expect(size).toEqual({ width: 96, height: 96 });
      expectColour(await pixelAt(full, 0.95, 0.95), RED);
      expect((await pixelAt(full, 0.45, 0.95))[3]).toBe(0);
    },
  );

  test.each([
    ['WebP', 'image/webp', () => quarters(80, 40).webp({ lossless: true })],
    ['AVIF', 'image/avif', () => quarters(80, 40).avif({ quality: 90, effort: 0 })],
    ['GIF', 'image/gif', () => quarters(80, 40).gif()],
    ['PNG under a wrong label', 'image/jpg', () => quarters(80, 40).png()],
    [
      'JPEG that EXIF turns',
      'image/jpeg',
      () => quarters(80, 40).rotate(180).withMetadata({ orientation: 3 }).jpeg({ quality: 95 }),
    ],
  ])('draws an embedded %s', async (_, type, make) => {
    const { full, codes } = await draw(
      image(type, await make().toBuffer()),
      'viewBox="0 0 40 20" width="80" height="40"',
    );
    expect(codes).toEqual([]);
    await expectQuarters(full);
  });

  test('draws an embedded picture of 12 MB', async () => {
    const png = await quarters(2800, 1400).png({ compressionLevel: 0 }).toBuffer();
    await expectQuarters(
      (await draw(image('image/png', png), 'viewBox="0 0 40 20" width="80" height="40"')).full,
    );
  });

  test('expands its entities, within a limit', async () => {
    const withEntities = (entities) =>
      decode(`<!DOCTYPE svg [${entities}]>${svgWith(rect('fill="&e9;"'))}`, 'image/svg+xml');
    expectColour(await pixelAt((await withEntities('<!ENTITY e9 "red">')).full, 0.5, 0.5), RED);
    const growing = Array.from({ length: 9 }, (_, n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(10)}">`);
    expect((await withEntities(`<!ENTITY e0 "red">${growing.join('')}`)).warnings[0].message).toContain(
      'entities',
    );
  });

  test('shows the text of an HTML label, and warns', async () => {
    const { full, codes } = await draw(
      '<foreignObject width="40" height="20"><p xmlns="http://www.w3.org/1999/xhtml">Go</p></foreignObject>',
    );
    expect(codes).toEqual(['content_not_drawn']);
    expect((await sharp(full).stats()).channels[3].max).toBeGreaterThan(200);
  });

  test.each([
    ['a linked picture', '<image href="beside.png" width="9" height="9"/>', ['content_not_drawn']],
    ['text on a path', '<text><textPath href="#p">a</textPath></text>', ['content_not_drawn']],
    ['a CSS shape', styled('rect{clip-path:circle(5px)}'), ['content_not_drawn']],
    [
      'a turn around its centre',
      styled('rect{transform:rotate(9deg);transform-origin:center}'),
      ['content_not_drawn'],
    ],
    ['an origin but no transform', styled('rect{transform-origin:center;text-transform:none}'), []],
    ['a broken picture', image('image/png', 'nothing'), ['content_not_drawn']],
    ['an animation', '<animate attributeName="opacity" to="0" dur="1s"/>', ['animation_dropped']],
    ['a web font', styled('@font-face{font-family:a;src:url(a.woff)}', '<text>a</text>'), ['font_missing']],
    [
      "Illustrator's own data",
      `<switch><foreignObject requiredExtensions="ai"><g/></foreignObject>${rect()}</switch>`,
      [],
    ],
  ])('with %s has the right warnings', async (_, body, codes) => {
    expect((await draw(body)).codes).toEqual(codes);
  });
});
