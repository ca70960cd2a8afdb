import { folder, stowage } from '../../stowage.js';

export async function POST() {
  const { token } = await stowage.createUserToken({
    folder,
    scopes: ['write'],
    allowedTypes: ['image/*'],
  });
  return Response.json({ token });
}
