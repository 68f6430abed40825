import { parentPort, workerData } from 'node:worker_threads';
import { errorData, OnebitError } from '../../errors.ts';
import { giveBackMemoryWhenAsked } from '../../memory-keeper.ts';
import { openLibrary } from '../library.ts';
import { libraryCalls } from './calls.ts';
import { OPENING, type LibraryMessage, type LibraryRequest } from './protocol.ts';

const send = (message: LibraryMessage): void => parentPort?.postMessage(message);

async function answer(id: number, work: () => unknown): Promise<void> {
  try {
    send({ type: 'answer', id, result: await work() });
  } catch (error) {
    if (error instanceof OnebitError) send({ type: 'failure', id, error: errorData(error) });
    else send({ type: 'bug', id, error });
  }
}

giveBackMemoryWhenAsked();

await answer(OPENING, async () => {
  const library = openLibrary(workerData as string, { onNotice: (message) => send({ type: 'notice', message }) });
  await library.ready();
  const calls = libraryCalls(library);
  library.onChange((status) => send({ type: 'status', status }));
  send({ type: 'status', status: library.status() });
  parentPort?.on('message', ({ id, name, args }: LibraryRequest) => {
    void answer(id, () => Reflect.apply(calls[name], undefined, args));
  });
});
