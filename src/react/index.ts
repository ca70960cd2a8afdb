// `stowage/react`, for React 18 and 19. The build adds 'use client'.
export { folderOf } from '../shared/ui/upload/dropped.ts';
export type { UploadStatus } from '../shared/ui/upload/task.ts';
export { DropZone, type DropZoneProps } from './DropZone.tsx';
export { FilePicker, type FilePickerProps } from './FilePicker.tsx';
export { Image, type ImageProps } from './Image.tsx';
export type { UploadItem, UseUploadOptions } from './upload-store.ts';
export { type UseUploadResult, useUpload } from './use-upload.ts';
