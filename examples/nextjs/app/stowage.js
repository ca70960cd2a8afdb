import { createClient } from 'stowage/client';

export const url = process.env.STOWAGE_URL ?? 'http://127.0.0.1:3000';

// Import this file only on the server, since the key must not reach a browser.
export const stowage = createClient({ url, key: process.env.STOWAGE_KEY });

// A real app checks who is signed in, and gives each person a folder such as `users/42/`.
export const folder = 'gallery/';
