import {
  type CSSProperties,
  type ImgHTMLAttributes,
  type ReactElement,
  useMemo,
  useSyncExternalStore,
} from 'react';
import { listSources, srcset } from '../client/images.ts';
import { pictureStyle, type ShownImage } from '../shared/ui/assets/picture.ts';

export interface ImageProps extends Omit<ImgHTMLAttributes<HTMLImageElement>, 'src' | 'srcSet'> {
  /** An asset or a product image. */
  image: ShownImage;
  alt: string;
  /** How wide it is shown, as in the `sizes` attribute. */
  sizes?: string;
  /** `cover` fills the parent around the focal point. `natural` keeps the image's own shape. */
  fit?: 'cover' | 'natural';
  eager?: boolean;
  /** For a page without scripts: put the blurred placeholder, some 4 kB, in the HTML itself. */
  isStatic?: boolean;
}

const FITS: Record<'cover' | 'natural', CSSProperties> = {
  natural: { maxWidth: '100%', height: 'auto' },
  cover: { width: '100%', height: '100%', objectFit: 'cover' },
};

function subscribeToNothing(): () => void {
  return () => {};
}

/** Is false on the server and during hydration, so that both render the same HTML. */
function useIsInBrowser(): boolean {
  return useSyncExternalStore(
    subscribeToNothing,
    () => true,
    () => false,
  );
}

/** Shows a stored image, with `srcset`, reserved space, a placeholder and lazy loading. */
export function Image({
  image,
  alt,
  sizes = '100vw',
  fit = 'natural',
  eager = false,
  isStatic = false,
  style,
  ...attributes
}: ImageProps): ReactElement {
  const showsBlur = useIsInBrowser() || isStatic;
  const { position, ...background } = useMemo(() => pictureStyle(image, showsBlur), [image, showsBlur]);
  const largest = listSources(image).at(-1);
  return (
    <img
      // React 18 sets attributes in this order, and some browsers start to load as soon as they have a source.
      loading={eager ? 'eager' : 'lazy'}
      sizes={sizes}
      width={largest?.width}
      height={largest?.height}
      draggable={false}
      {...attributes}
      srcSet={srcset(image) || undefined}
      src={largest?.url}
      alt={alt}
      style={{
        display: 'block',
        ...background,
        backgroundPosition: position ?? 'center',
        backgroundSize: 'cover',
        objectPosition: position,
        ...FITS[fit],
        ...style,
      }}
    />
  );
}
