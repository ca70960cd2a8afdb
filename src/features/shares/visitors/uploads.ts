import { type Actor, hasScope } from '../../_core/auth/index.ts';
import { AppError } from '../../_core/errors.ts';
import type { UploadLimits } from '../../assets/schemas.ts';
import type { UploadInput, Uploads } from '../../uploads/index.ts';
import { countUpload, type ShareRow } from '../repository.ts';
import type { UploadOffer } from './page-props.ts';
import { linkNotFound, requireUnexpired, type Visit } from './visits.ts';

type Rules = NonNullable<ShareRow['uploadRules']>;

function uploadLimitError({ maxFiles }: Rules): AppError {
  return new AppError(
    'share_used_up',
    `This link has taken as many files as it accepts (${maxFiles}). Ask the sender for a new one.`,
  );
}

function tighten(limits: UploadLimits, { maxSize, allowedTypes }: Rules): UploadLimits {
  const setBy = 'this link';
  return {
    ...limits,
    ...(maxSize && maxSize < limits.maxSize && { maxSize, sizeSetBy: setBy }),
    typeRules: [...(allowedTypes.length > 0 ? [{ setBy, types: allowedTypes }] : []), ...limits.typeRules],
  };
}

function findUploader(visit: Visit): { rules: Rules; creator: Actor; bucket: string } | undefined {
  const rules = visit.share.uploadRules;
  if (visit.file || !rules || !visit.bucket || !hasScope(visit.creator, 'write')) return undefined;
  return { rules, creator: visit.creator, bucket: visit.bucket };
}

/** Stores what visitors upload to a folder's link, as files of the link's creator and within that account's plan. */
export class VisitorUploads {
  constructor(private readonly uploads: Uploads) {}

  /** What the link accepts now. */
  async describe(visit: Visit): Promise<UploadOffer | undefined> {
    const uploader = findUploader(visit);
    if (!uploader) return undefined;
    const { rules, creator, bucket } = uploader;
    const { maxSize, typeRules } = tighten(await this.uploads.target(creator, bucket), rules);
    return {
      filesLeft: rules.maxFiles - visit.share.uploads,
      maxSize,
      allowedTypes: typeRules[0]?.types ?? [],
    };
  }

  /**
   * The visitor chooses only the file's name. A name that is taken gets a number, which the result does not
   * reveal, because the link may hide the folder's files.
   */
  async receive(visit: Visit, address: string, input: UploadInput): Promise<{ name: string; size: number }> {
    const { share } = visit;
    const uploader = findUploader(visit);
    if (!uploader) throw new AppError('share_takes_no_uploads', 'This link does not accept uploads.');
    const { rules, creator, bucket } = uploader;
    if (share.uploads >= rules.maxFiles) throw uploadLimitError(rules);
    const { filename, body, size, estimatedSize } = input;
    const asset = await this.uploads.ingest(
      { ...creator, name: `A visitor of ${creator.name}'s link`, address },
      {
        filename,
        body,
        size,
        estimatedSize,
        options: () => ({ bucket, path: share.folder, isPublic: false }),
        tightenLimits: (limits) => tighten(limits, rules),
        // The link may have ended, filled up or moved while the file was being sent.
        async onCommit(trx) {
          const current = await countUpload(trx, share.id);
          if (!current || current.trashedAt) throw linkNotFound();
          requireUnexpired(current);
          if (current.uploads > rules.maxFiles) throw uploadLimitError(rules);
          if (current.folder !== share.folder)
            throw new AppError(
              'access_withdrawn',
              'The folder was moved during the upload. Send the file again.',
            );
        },
      },
    );
    return { name: asset.originalName, size: asset.original.size };
  }
}
