import Image from 'next/image';
import { folder, stowage, url } from './stowage.js';
import { Uploader } from './uploader.jsx';

// Links to private files expire, so the page is rendered for each request.
export const dynamic = 'force-dynamic';

export default async function Page() {
  const { items } = await stowage.assets.list({ path: folder, recursive: true, type: 'image' });
  const photos = items.filter(({ metadata }) => metadata.width);

  return (
    <main>
      <h1>Gallery</h1>
      <p>Drop or paste photos anywhere on this page.</p>
      <Uploader url={url} />
      <div className="photos">
        {photos.map(({ id, url, name, alt, metadata }) => (
          <Image
            key={id}
            src={url}
            alt={alt || name}
            width={metadata.width}
            height={metadata.height}
            sizes="(min-width: 40rem) 20rem, 100vw"
            style={{ backgroundColor: metadata.hasAlpha ? undefined : metadata.dominantColor }}
          />
        ))}
      </div>
    </main>
  );
}
