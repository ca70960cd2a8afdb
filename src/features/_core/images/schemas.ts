import { type Static, Type as t } from '@sinclair/typebox';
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
    q: t.Optional(wholeNumber),
    format: t.Optional(choice(['webp', 'avif', 'jpeg', 'png', 'auto'])),
  }),
  "Image transforms, by their names in a URL. docs/images.md gives each one's range.",
);
export type Transform = Static<typeof Transform>;
