import { byId, html } from '../dom.js';
import type { Notice } from '../notice.js';
import { locate, type Span } from '../request/locate.js';
import type { Store } from '../request/store.js';

/** The request as text. A copy lies behind it, in which the causes of notices are marked. */
export class Editor {
  private readonly input = byId<HTMLTextAreaElement>('request');
  private readonly backdrop = byId('backdrop');
  /** The backdrop's text, while it has no marks. */
  private unmarked?: string;

  constructor(private readonly store: Store) {
    const { input } = this;
    input.addEventListener('input', () => store.type(input.value));
    store.subscribe((origin) => {
      if (origin !== 'editor') input.value = store.text;
      this.mark([]);
    });
  }

  mark(notices: Notice[]): void {
    const { text } = this.store;
    const causes = notices.flatMap((notice) => {
      const span = locate(text, notice);
      return span ? [{ ...span, kind: notice.kind }] : [];
    });
    const parts: (Node | string)[] = [];
    let done = 0;
    for (const { start, end, kind } of causes.sort((a, b) => a.start - b.start)) {
      if (start < done) continue;
      parts.push(text.slice(done, start), html('mark', { class: kind }, text.slice(start, end)));
      done = end;
    }
    // A long text takes a while to lay out again.
    const isUpToDate = causes.length === 0 && this.unmarked === text;
    if (!isUpToDate) this.backdrop.replaceChildren(...parts, `${text.slice(done)}\n`);
    this.unmarked = causes.length === 0 ? text : undefined;
    if (document.activeElement !== this.input) this.scrollToMark();
  }

  /** A button that leads to the cause of a notice, if that is in the text. */
  buttonTo(notice: Notice): HTMLElement | undefined {
    const { text } = this.store;
    const span = locate(text, notice);
    if (!span) return undefined;
    const line = text.slice(0, span.start).split('\n').length;
    const link = html('button', { type: 'button', class: 'link' }, `Line ${line}`);
    link.addEventListener('click', () => this.select(span));
    return link;
  }

  private select({ start, end }: Span): void {
    this.input.focus({ preventScroll: true });
    this.input.setSelectionRange(start, end);
    this.scrollToMark();
  }

  private scrollToMark(): void {
    const [mark, scroller] = [this.backdrop.querySelector('mark'), byId('editor')];
    if (mark) scroller.scrollTop = mark.offsetTop - scroller.clientHeight / 2;
  }
}
