import { type Static, Type as t } from '@sinclair/typebox';
import { WATERMARK_POSITIONS } from '../../../shared/api/transforms.ts';
import { choice, described, named, wholeNumber } from '../input/schema-types.ts';

export const Warning = named('Warning', t.Object({ code: t.String(), message: t.String() }));
export type Warning = Static<typeof Warning>;

export const FocalPoint = named(
  'FocalPoint',
  t.Object({ x: t.Number({ minimum: 0, maximum: 1 }), y: t.Number({ minimum: 0, maximum: 1 }) }),
  'Fractions of the width and height, from the top left.',
);
export type FocalPoint = Static<typeof FocalPoint>;

export const AssetMetadata = named(
  'AssetMetadata',
  t.Object({
    width: t.Optional(wholeNumber),
    height: t.Optional(wholeNumber),
    maxWidth: t.Optional(
      described(
        'Only for a very tall or very wide image: the largest `w` that its original can fill.',
        wholeNumber,
      ),
    ),
    format: t.Optional(t.String()),
    placeholder: t.Optional(described('A ThumbHash, in base64.', t.String())),
    dominantColor: t.Optional(described('As `#rrggbb`.', t.String())),
    hasAlpha: t.Optional(t.Boolean()),
    frames: t.Optional(wholeNumber),
    takenAt: t.Optional(described('ISO 8601, with an offset only if the camera recorded one.', t.String())),
    camera: t.Optional(t.String()),
    caption: t.Optional(described('From IPTC or XMP.', t.String())),
    creator: t.Optional(t.String()),
    copyright: t.Optional(t.String()),
    pages: t.Optional(wholeNumber),
    duration: t.Optional(described('In seconds.', t.Number())),
  }),
);
export type AssetMetadata = Static<typeof AssetMetadata>;

export const Transform = named(
  'Transform',
  t.Object({
    w: t.Optional(wholeNumber),
    h: t.Optional(wholeNumber),
    preset: t.Optional(
      described('The name of a preset, to which the other parameters are added.', t.String()),
    ),
    dpr: t.Optional(t.Number()),
    fit: t.Optional(choice(['cover', 'contain', 'inside', 'fill'])),
    crop: t.Optional(
      described("`left,top,width,height` in the pixels of the asset's `url`, or `smart`.", t.String()),
    ),
    focal: t.Optional(described('`x,y`, each from 0 to 1.', t.String())),
    rotate: t.Optional(wholeNumber),
    flip: t.Optional(choice(['h', 'v', 'both'])),
    blur: t.Optional(t.Number()),
    sharpen: t.Optional(t.Number()),
    greyscale: t.Optional(t.Boolean()),
    background: t.Optional(described('`rrggbb` or `rrggbbaa`.', t.String())),
    trim: t.Optional(
      described('Removes an even border. A number is the tolerance.', t.Union([t.Boolean(), wholeNumber])),
    ),
    padding: t.Optional(described('Pixels of `background` on every side.', wholeNumber)),
    watermark: t.Optional(described('The id of an image to draw over the result.', t.String())),
    watermarkPosition: t.Optional(choice(WATERMARK_POSITIONS)),
    watermarkSize: t.Optional(described("A share of the result's width.", t.Number())),
    watermarkOpacity: t.Optional(t.Number()),
    keepCopyright: t.Optional(
      described('Writes the creator and the copyright into the result.', t.Boolean()),
    ),
    q: t.Optional(wholeNumber),
    format: t.Optional(choice(['webp', 'avif', 'jpeg', 'png', 'auto'])),
  }),
  "Image transforms, by their names in a URL. docs/transforms.md gives each one's range.",
);
export type Transform = Static<typeof Transform>;
