import { type Actor, refreshActor, requireScopes } from '../../_core/auth/index.ts';
import type { Slot } from '../../_core/blobs/index.ts';
import type { Transaction } from '../../_core/database/index.ts';
import { createHasher } from '../../_core/hashing/index.ts';
import type { Core } from '../../_core/index.ts';
import { checkSize } from '../../assets/index.ts';
import type { UploadRules } from '../../uploads/index.ts';
import { observed, withMd5 } from '../md5.ts';
import type { IncomingBytes } from '../types.ts';
import type { PartRow, UploadRecord } from './repository.ts';
import * as repository from './repository.ts';
import { MIN_PART_SIZE, nextExpiry, requireOpen } from './rules.ts';
import { createCrc32 } from './verify.ts';

type Deps = Pick<Core, 'database' | 'ledger'>;

interface IncomingPart {
  actor: Actor;
  upload: UploadRecord;
  number: number;
  input: IncomingBytes;
  rules: UploadRules;
}

/** The first part to arrive sets the size of the slots. A part of another size, such as the last, gets none. */
async function claimSlot({ ledger }: Deps, incoming: IncomingPart): Promise<Slot | undefined> {
  const { upload, number, input, rules } = incoming;
  const { id, organisationId } = upload;
  const { size = 0 } = input;
  if (size < MIN_PART_SIZE || number * size > rules.limits.maxSize) return undefined;
  const { assemblies } = ledger.staging;
  const confirm = async (trx: Transaction): Promise<UploadRecord> =>
    requireOpen(await repository.findUpload(trx, id));
  const assembly = await assemblies.open({ id, organisationId, partSize: size, confirm });
  return assembly?.partSize === size ? assemblies.claimSlot(assembly, number, size) : undefined;
}

/** A refused part may have left its bytes in the slot, so they count against the quota until the upload ends. */
function countSpoiledSlot({ database }: Deps, { assembly, size }: Slot): Promise<void> {
  return database.transact(async (trx) => {
    const upload = await repository.findUpload(trx, assembly.id);
    if (upload && !upload.result) await repository.updateUpload(trx, upload.id, { size: upload.size + size });
  });
}

/** Saves the part in place of any earlier one with its number. */
async function record(
  trx: Transaction,
  { ledger }: Deps,
  { actor, rules }: IncomingPart,
  part: PartRow,
): Promise<void> {
  const { uploadId, number } = part;
  let held = requireOpen(await repository.findUpload(trx, uploadId)).size + part.size;
  requireScopes(await refreshActor(trx, actor), ['write']);
  for (const { locationId, size } of await repository.takeParts(trx, uploadId, number))
    if (await ledger.staging.discardPart(trx, uploadId, number, locationId)) held -= size;
  await repository.insertPart(trx, part);
  // Spoiled slots take space, but are no part of the object.
  if (held > rules.limits.maxSize) checkSize(rules.limits, await repository.sumPartSizes(trx, uploadId));
  await repository.updateUpload(trx, uploadId, { size: held, expiresAt: nextExpiry() });
}

/** Receives one part of a multipart upload, checks it and stages it. */
export async function storePart(core: Deps, incoming: IncomingPart): Promise<PartRow> {
  const { upload, number, input, rules } = incoming;
  const { id: uploadId, organisationId } = upload;
  await using allowance = rules.newAllowance();
  await allowance.cover(input.size ?? 0);
  using sha256 = input.ignoresSha256 ? undefined : createHasher(input.size);
  const crc32 = createCrc32();
  let received = 0;
  const { body, md5 } = withMd5(
    observed(input.body, async (chunk) => {
      received += chunk.length;
      checkSize(rules.limits, received);
      crc32.update(chunk);
      await sha256?.update(chunk);
      await allowance.cover(received);
    }),
  );
  const slot = await claimSlot(core, incoming);
  try {
    await using written = await core.ledger.staging.writePart(organisationId, body, slot);
    const { locationId, size } = written;
    const hashes = { size, sha256: (await sha256?.digest()) ?? '', md5: md5() };
    const part: PartRow = {
      organisationId,
      uploadId,
      number,
      locationId,
      size,
      md5: hashes.md5,
      crc32: crc32.digest('hex'),
      checksum: input.verify?.(hashes) ?? null,
      createdAt: new Date(),
    };
    await written.keep(async (trx) => {
      await record(trx, core, incoming, part);
      await allowance.settle(trx);
    });
    return part;
  } catch (error) {
    if (slot) await Promise.allSettled([countSpoiledSlot(core, slot)]);
    throw error;
  }
}
