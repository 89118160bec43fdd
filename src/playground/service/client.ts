import type { Notice } from '../notice.js';

/** The parts of a problem report, or of a warning, that the page shows. */
export type Report = Omit<Notice, 'kind'>;

/** A request that got no result. With `retrySeconds`, the same request may get one later. */
export class Refusal extends Error {
  readonly notice: Notice;

  constructor(
    { code, detail, pointer }: Report,
    readonly retrySeconds?: number,
  ) {
    super(detail);
    const outlook = retrySeconds ? ' The page keeps trying.' : '';
    this.notice = { kind: 'error', code, detail: detail + outlook, pointer };
  }
}

const LEAST_PAUSE_SECONDS = 0.03;
const LONGEST_PAUSE_SECONDS = 2;
const RETRY_SECONDS = 3;
/** How much faster than the rate limit a drag may go. The pauses grow as the allowance shrinks. */
const BURST = 4;

function pauseAfter({ headers }: Response): number {
  const [seconds, remaining] = ['reset', 'remaining'].map((name) => Number(headers.get(`x-ratelimit-${name}`)));
  return Math.min(LEAST_PAUSE_SECONDS + seconds / (BURST * (remaining + 1)), LONGEST_PAUSE_SECONDS);
}

async function refusalOf(response: Response): Promise<Refusal> {
  // A proxy's error page is no problem report.
  const report: Partial<Report> | undefined = await response.json().catch(() => undefined);
  const { detail = `The service answered with status ${response.status}.` } = report ?? {};
  const isPassing = [429, 502, 503].includes(response.status);
  const retrySeconds = Number(response.headers.get('retry-after')) || RETRY_SECONDS;
  return new Refusal({ ...report, detail }, isPassing ? retrySeconds : undefined);
}

export const jobUrl = (job: string): URL => new URL(`v1/${job}`, location.origin + location.pathname);

export class Client {
  key = '';
  /** How long to wait before the next update, so as to stay within a rate limit. */
  pauseSeconds = LEAST_PAUSE_SECONDS;

  /** Throws a `Refusal`. A string is sent as it is. */
  async post(job: string, body: object | string, signal?: AbortSignal): Promise<ArrayBuffer> {
    if (/[^!-~]/.test(this.key))
      throw new Refusal({ code: 'unauthorized', detail: 'A key has only visible ASCII characters.' });
    const headers = { 'content-type': 'application/json', ...(this.key && { authorization: `Bearer ${this.key}` }) };
    const unreachable = (): never => {
      throw new Refusal({ code: 'unreachable', detail: 'The service does not answer.' }, RETRY_SECONDS);
    };
    const text = typeof body === 'string' ? body : JSON.stringify(body);
    const response = await fetch(jobUrl(job), { method: 'POST', headers, body: text, signal }).catch(unreachable);
    this.pauseSeconds = pauseAfter(response);
    if (response.status === 401) {
      // The service's own words are about a header, which a user of the page never sees.
      const detail = this.key ? 'This key is not valid.' : 'This service needs an API key.';
      throw new Refusal({ code: 'unauthorized', detail });
    }
    if (!response.ok) throw await refusalOf(response);
    return response.arrayBuffer().catch(unreachable);
  }
}

export const parseJson = <Reply>(bytes: ArrayBuffer): Reply => JSON.parse(new TextDecoder().decode(bytes));
