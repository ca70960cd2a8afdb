declare module 'heic-decode' {
  interface Image {
    decode(): Promise<{ width: number; height: number; data: Uint8ClampedArray }>;
  }
  const decode: { all(input: { buffer: Uint8Array }): Promise<Image[] & { dispose(): void }> };
  export default decode;
}
