// A visitor's passes travel in cookies, so that the URLs on a page open nothing for anyone else.
import { AppError } from '../../_core/errors.ts';
import { fileResponse, type ServedFile } from '../../delivery/index.ts';
import type { ShareRow } from '../repository.ts';
import { downloadLimitError, isUsedUp, PASS_SECONDS, type Visit, type Visits } from './visits.ts';

const PASSWORD_COOKIE = 'stowage.share';
const RESUME_COOKIE = 'stowage.resume';

export class VisitorRequests {
  constructor(
    private readonly visits: Visits,
    private readonly appUrl: string,
  ) {}

  isUnlocked(request: Request, share: ShareRow): boolean {
    return !share.passwordHash || this.hasPass(request, share, PASSWORD_COOKIE);
  }

  async openUnlocked(request: Request, token: string): Promise<Visit> {
    const visit = await this.visits.open(token);
    if (this.isUnlocked(request, visit.share)) return visit;
    throw new AppError('share_locked', 'This link has a password. Open the link, and enter it first.');
  }

  /** Checks the password, and returns the cookie that spares the visitor from giving it again. */
  async unlock(share: ShareRow, password = ''): Promise<string> {
    await this.visits.checkPassword(share, password);
    return this.passCookie(share, PASSWORD_COOKIE, `/s/${share.token}`);
  }

  /**
   * Sends a file, and counts that as a download unless it continues one. Under a download limit, only the
   * visitor who began to download this very content can continue. Otherwise any range would be free.
   */
  async download(request: Request, share: ShareRow, id: string, file: ServedFile): Promise<Response> {
    const content = `${id} ${file.version}`;
    const hasBegun = this.hasPass(request, share, RESUME_COOKIE, content);
    if (isUsedUp(share) && !hasBegun) throw downloadLimitError();
    const options = { download: true, expires: Date.now() };
    const response = await fileResponse(request, { ...file, onDownload: undefined }, options);
    if (request.method === 'HEAD' || !response.ok) return response;

    const isLimited = share.maxDownloads !== null;
    const isLaterPart = /^bytes [1-9]/.test(response.headers.get('content-range') ?? '');
    if (isLaterPart && (!isLimited || hasBegun)) return response;
    try {
      await this.visits.countDownload(share);
    } catch (error) {
      await response.body?.cancel();
      throw error;
    }
    file.onDownload?.();
    const path = `/s/${share.token}/files/${id}/download`;
    if (isLimited)
      response.headers.append('set-cookie', this.passCookie(share, RESUME_COOKIE, path, content));
    return response;
  }

  private hasPass(request: Request, share: ShareRow, name: string, detail = ''): boolean {
    const pass = new Bun.CookieMap(request.headers.get('cookie') ?? '').get(name);
    return this.visits.acceptsPass(share, `${name} ${detail}`, pass);
  }

  private passCookie(share: ShareRow, name: string, path: string, detail = ''): string {
    return new Bun.Cookie(name, this.visits.issuePass(share, `${name} ${detail}`), {
      path,
      httpOnly: true,
      sameSite: 'lax',
      secure: this.appUrl.startsWith('https:'),
      maxAge: PASS_SECONDS,
    }).toString();
  }
}
