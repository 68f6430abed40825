import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import { OnebitError } from '../errors.ts';
import type { ErrorData } from '../errors.ts';
import { workerFile } from '../paths.ts';
import { numberRepeats } from './native/capabilities.ts';
import { deviceGone } from './native/device-errors.ts';
import { currentPlatform } from './current-platform.ts';
import type { CaptureFormat, Input } from './native/platform.ts';

export interface CaptureRequest {
  input: Input;
  format: CaptureFormat;
}

export type CaptureReply = { started: true } | { samples: Int32Array } | { error: ErrorData };

export interface Capture {
  /** All that was recorded, interleaved, at the top of 32 bits. It fails rather than give a recording with a gap. */
  stop(): Promise<Int32Array>;
}

export async function listInputs(): Promise<Input[]> {
  return numberRepeats((await currentPlatform())?.listInputs() ?? [], 'name');
}

/** Records on a thread of its own, at exactly this rate and at the input's greatest depth. */
export async function startCapture(inputId: string, format: CaptureFormat): Promise<Capture> {
  const input = (await listInputs()).find(({ id }) => id === inputId);
  if (!input) throw deviceGone(inputId, 'there is no such input');
  const worker = new Worker(workerFile('loopback', import.meta.url), {
    workerData: { input, format } satisfies CaptureRequest,
  });
  const replies = on(worker, 'message', { close: ['exit'] });
  const nextReply = async (): Promise<CaptureReply> => {
    const { value, done } = await replies.next();
    if (done) throw deviceGone(input.name, 'the recording ended early');
    const [reply] = value as [CaptureReply];
    if ('error' in reply) throw new OnebitError(reply.error.code, reply.error.message);
    return reply;
  };
  await nextReply();
  let recording: Promise<Int32Array> | undefined;
  return {
    stop() {
      worker.postMessage('stop');
      return (recording ??= nextReply().then((reply) => (reply as { samples: Int32Array }).samples));
    },
  };
}
