import { expect } from 'bun:test';
import { join } from 'node:path';
import sharp from 'sharp';
import { download } from './client.ts';

const README = join(import.meta.dir, '../../README.md');

/** Runs the README's curl and client examples as they are printed, in a folder where `stowage` is installed. */
export async function runReadmeExamples({ cwd, env, url, runtime, stowage }) {
  const blocks = [...(await Bun.file(README).text()).matchAll(/```(\w+)\n(.*?)```/gs)];
  const example = (language, word) =>
    blocks
      .find(([, found, text]) => found === language && text.includes(word))[2]
      .replaceAll('http://127.0.0.1:3000', url);
  const run = async (command, more) => {
    const child = Bun.spawn(command, { cwd, env: { ...env, ...more }, stderr: 'pipe' });
    const [out, err, code] = await Promise.all([child.stdout.text(), child.stderr.text(), child.exited]);
    expect(code, err).toBe(0);
    return out;
  };
  await sharp({ create: { width: 2400, height: 1600, channels: 3, background: 'teal' } })
    .jpeg()
    .toFile(join(cwd, 'photo.jpg'));
  const shell = example('sh', 'curl').replaceAll('npm run -s cli --', stowage);
  const [answer, STOWAGE_KEY] = (
    await run([
      'bash',
      '-ec',
      `${stowage} users add you@example.com --admin >&2\n${shell}\necho; echo "$STOWAGE_KEY"`,
    ])
  )
    .trim()
    .split('\n');
  expect(await sharp(await download(JSON.parse(answer).url)).metadata()).toMatchObject({
    format: 'webp',
    width: 1920,
  });

  await Bun.write(join(cwd, 'example.mjs'), example('js', 'stowage/client'));
  const tag = await run([runtime, 'example.mjs'], { STOWAGE_KEY });
  expect(await sharp(await download(/<img src="([^"]+)"/.exec(tag)[1])).metadata()).toMatchObject({
    format: 'webp',
    width: 800,
  });
  return STOWAGE_KEY;
}
