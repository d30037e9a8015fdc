import { isUtf8 } from 'node:buffer';
import type { IncomingMessage } from 'node:http';
import type { Limits } from '../../core/runtime/limits.js';
import type { Authenticator } from '../access/authenticate.js';
import { tokenExpired } from '../access/jwt.js';
import type { RequestLog, RequestSummary } from '../monitoring/request-log.js';
import type { AdmissionControl } from './admission-control.js';
import type { ServiceRequest } from './exchange.js';
import type { RequestContext } from './request-context.js';

/** The steps that every request takes, over HTTP or on a WebSocket: `open`, `authorize`, `admit` and `close`. */
export class RequestLifecycle {
  constructor(
    private readonly limits: Limits,
    readonly authenticate: Authenticator,
    private readonly admission: AdmissionControl,
    private readonly log: RequestLog,
  ) {}

  /** The request starts out read-only. */
  open(id: string, context: RequestContext): ServiceRequest {
    const request: ServiceRequest = {
      id,
      limits: this.limits,
      options: { signal: context.signal, readOnly: true, seesPast: false },
      report: (error) => {
        request.errorCode = this.log.recordError(id, error);
      },
      subscribe: () => {
        request.isLongLived = true;
        this.admission.subscribe(context);
        if (request.expiresAt !== undefined) context.stopAt(request.expiresAt, tokenExpired);
      },
      holdOpen: () => {
        request.isLongLived = true;
        this.admission.holdOpen(context);
      },
    };
    return request;
  }

  /** Gives the request the rights of its token, and the author that it names. */
  async authorize(
    request: ServiceRequest,
    authorization: string | undefined,
    author: string | undefined,
  ): Promise<void> {
    const { expiresAt, ...rights } = await this.authenticate(authorization);
    Object.assign(request.options, rights, { author });
    request.expiresAt = expiresAt;
  }

  admit(context: RequestContext, isCounted: boolean): void {
    this.admission.admit(context, isCounted);
  }

  close(request: ServiceRequest, context: RequestContext, summary: RequestSummary): void {
    context.end();
    this.admission.leave(context);
    this.log.recordEnd(request, summary, performance.now() - context.startedAt);
  }
}

/** The `Kgsql-Author` header. Node reads headers as Latin-1, which a browser sends, while other clients send UTF-8. */
export function authorOf({ headers }: IncomingMessage): string | undefined {
  const author = headers['kgsql-author'];
  if (typeof author !== 'string') return undefined;
  const bytes = Buffer.from(author, 'latin1');
  return isUtf8(bytes) ? bytes.toString() : author;
}
