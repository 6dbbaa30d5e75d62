import type { IpcMainEvent, IpcMainInvokeEvent, WebContents } from 'electron';
import type { ZodType } from 'zod';
import { log } from './log';
import { PAGE_URL } from './page';

/** Listens to one window's own page, and to nothing but well-formed values. */
export class PageIpc {
  constructor(private readonly contents: WebContents) {}

  on<Value>(channel: string, schema: ZodType<Value>, act: (value: Value, event: IpcMainEvent) => void): void {
    this.contents.ipc.on(channel, (event, value: unknown) => {
      const parsed = schema.safeParse(value);
      if (this.isPage(event) && parsed.success) return act(parsed.data, event);
      log(`Refused a message on ${channel}`);
      for (const port of event.ports) port.close();
    });
  }

  handle<Value>(channel: string, schema: ZodType<Value>, answer: (value: Value) => Promise<unknown>): void {
    this.contents.ipc.handle(channel, (event, value: unknown) => {
      if (this.isPage(event)) return answer(schema.parse(value));
      log(`Refused a question on ${channel}`);
      throw new Error('Only the page may ask this.');
    });
  }

  private isPage({ senderFrame }: IpcMainEvent | IpcMainInvokeEvent): boolean {
    return senderFrame?.parent === null && senderFrame.url.startsWith(PAGE_URL);
  }
}
