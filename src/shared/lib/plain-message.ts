import { withFamiliarUnits } from './bytes.ts';
import { describeType } from './file-types.ts';

const MEDIA_TYPE = /(?<![\w/])(?:application|audio|font|image|text|video)\/(?:\*|[\w.+-]*\w)/g;

/** Rewrites a message of the API for staff, without media types or binary units. Quoted names stay as they are. */
export function plainMessage(message: string): string {
  return message.replace(/"[^"]*"|[^"]+/g, (part) =>
    part.startsWith('"')
      ? part
      : withFamiliarUnits(part)
          .replace(/ \(\d+ bytes\)/, '')
          .replace(MEDIA_TYPE, describeType),
  );
}
