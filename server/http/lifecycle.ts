import type { Limits } from '../../core/runtime/limits.js';
import type { Authenticator } from '../access/tokens.js';
import type { RequestLog, RequestSummary } from '../monitoring/request-log.js';
import type { AdmissionControl } from './admission-control.js';
import type { ServiceRequest } from './exchange.js';
import type { RequestContext } from './request-context.js';

/** The steps that every request takes, over HTTP or on a WebSocket: `open`, `authenticate`, `admit` and `close`. */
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
      options: { signal: context.signal, readOnly: true },
      report: (error) => {
        request.errorCode = this.log.recordError(id, error);
      },
      subscribe: () => {
        request.isLongLived = true;
        this.admission.subscribe(context);
      },
      holdOpen: () => {
        request.isLongLived = true;
        this.admission.holdOpen(context);
      },
    };
    return request;
  }

  admit(context: RequestContext, isCounted: boolean): void {
    this.admission.admit(context, isCounted);
  }

  close(request: ServiceRequest, context: RequestContext, summary: RequestSummary): void {
    this.admission.leave(context);
    this.log.recordEnd(request, summary, performance.now() - context.startedAt);
  }
}
