export type ByteSource = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
