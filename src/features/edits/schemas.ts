import { type Static, Type as t } from '@sinclair/typebox';
import { choice, described, named, wholeNumber } from '../_core/input/schema-types.ts';
import { CropArea } from '../assets/schemas.ts';

export const EditOptions = named(
  'EditOptions',
  t.Object({
    crop: t.Optional(
      described(
        "`left,top,width,height`, or an object with those members, in the pixels of the unedited picture's `url`.",
        t.Union([t.String(), CropArea]),
      ),
    ),
    rotate: t.Optional(described('0, 90, 180 or 270 degrees clockwise, applied last.', wholeNumber)),
    flip: t.Optional(choice(['h', 'v', 'both'])),
  }),
);
export type EditOptions = Static<typeof EditOptions>;
