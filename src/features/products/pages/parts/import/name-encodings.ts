// A ZIP does not say in which encoding its names are, unless that is UTF-8.

/** `fallback` is the name as read in code page 437, which the ZIP format prescribes. */
export type Decoder = (bytes: Uint8Array, fallback: string) => string;

/** Windows uses code page 850 for ZIPs in Western Europe. Browsers cannot decode it. */
const CP850_UPPER_HALF =
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u00ad±‗¾¶§÷¸°¨·¹³²■\u00a0';

const WESTERN = ['cp850', 'cp437', 'windows-1252'];
const BY_LANGUAGE: Record<string, string[]> = {
  ru: ['ibm866', 'windows-1251'],
  ja: ['shift_jis'],
  zh: ['gbk', 'big5'],
  ko: ['euc-kr'],
};

function createDecoder(encoding: string): Decoder {
  if (encoding === 'cp437') return (_bytes, fallback) => fallback;
  if (encoding === 'cp850')
    return (bytes) =>
      Array.from(bytes, (byte) => CP850_UPPER_HALF[byte - 128] ?? String.fromCharCode(byte)).join('');
  const decoder = new TextDecoder(encoding);
  return (bytes) => decoder.decode(bytes);
}

/** Older versions of macOS and many Linux programs write UTF-8 without saying so. */
export function decodeUtf8(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Returns the decoder with the best score. Among equals, that of the person's language wins. */
export async function chooseDecoder(score: (decode: Decoder) => Promise<number>): Promise<Decoder> {
  const likely = BY_LANGUAGE[navigator.language.slice(0, 2)] ?? [];
  let best = { decode: createDecoder('cp437'), points: -1 };
  for (const encoding of new Set([...likely, ...WESTERN, ...Object.values(BY_LANGUAGE).flat()])) {
    const decode = createDecoder(encoding);
    const points = await score(decode);
    if (points > best.points) best = { decode, points };
  }
  return best.decode;
}
