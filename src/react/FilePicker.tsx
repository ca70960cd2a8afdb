import { type InputHTMLAttributes, type ReactElement, type ReactNode, useRef } from 'react';
import { takePickedFiles } from '../shared/ui/upload/dropped.ts';

export interface FilePickerProps extends Omit<InputHTMLAttributes<HTMLInputElement>, 'onChange' | 'type'> {
  onFiles(files: File[]): unknown;
  /** For a button that shows only an icon. */
  label?: string;
  /** Set it to "" to pick a folder. */
  webkitdirectory?: string;
  children: ReactNode;
}

/** A button that opens the file dialog. `className` and `style` go to the button, and the rest to its file input. */
export function FilePicker({
  onFiles,
  label,
  className = 'button',
  style,
  children,
  multiple = true,
  ...attributes
}: FilePickerProps): ReactElement {
  const input = useRef<HTMLInputElement>(null);
  return (
    <>
      <button
        type="button"
        className={className}
        style={style}
        aria-label={label}
        title={label}
        disabled={attributes.disabled}
        onClick={() => input.current?.click()}
      >
        {children}
      </button>
      <input
        hidden
        multiple={multiple}
        {...attributes}
        type="file"
        ref={input}
        onChange={({ currentTarget }) => {
          const files = takePickedFiles(currentTarget);
          if (files.length > 0) onFiles(files);
        }}
      />
    </>
  );
}
