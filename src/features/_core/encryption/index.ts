export { Keyring, type WrappedKey } from './keyring.ts';
export { SealedFiles } from './sealed-files.ts';
export { decrypt, decryptRange, encrypt, encryptedSize } from './stream.ts';
