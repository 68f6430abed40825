import type { EventEmitter } from 'node:events';
import { existsSync } from 'node:fs';
import type { Message, MessageBus, MessageLike } from '@jellybrick/dbus-next';

/** A desktop that does not answer must not keep the music waiting. */
const ANSWER_MS = 5000;

export type BusKind = 'session' | 'system';

function addressOf(kind: BusKind): string | undefined {
  const { DBUS_SESSION_BUS_ADDRESS, DBUS_SYSTEM_BUS_ADDRESS, XDG_RUNTIME_DIR } = process.env;
  const named = kind === 'session' ? DBUS_SESSION_BUS_ADDRESS : DBUS_SYSTEM_BUS_ADDRESS;
  const socket = kind === 'session' ? XDG_RUNTIME_DIR && `${XDG_RUNTIME_DIR}/bus` : '/run/dbus/system_bus_socket';
  return named || (socket && existsSync(socket) ? `unix:path=${socket}` : undefined);
}

/** A connection to D-Bus on which every call has a deadline. */
export class Bus {
  readonly #bus: MessageBus;
  readonly #dbus: typeof import('@jellybrick/dbus-next');
  readonly #broken = Promise.withResolvers<never>();

  /** Undefined where there is no bus. The library is loaded only where there is one. */
  static async connect(kind: BusKind): Promise<Bus | undefined> {
    const busAddress = addressOf(kind);
    return busAddress ? new Bus(await import('@jellybrick/dbus-next'), busAddress) : undefined;
  }

  private constructor(dbus: typeof import('@jellybrick/dbus-next'), busAddress: string) {
    this.#dbus = dbus;
    this.#bus = dbus.sessionBus({ busAddress });
    (this.#bus as EventEmitter).on('error', this.#broken.reject);
    this.#broken.promise.catch(() => {});
  }

  async call(request: MessageLike): Promise<unknown[]> {
    const late = Promise.withResolvers<never>();
    const timer = setTimeout(() => late.reject(new Error(`${request.destination} did not answer`)), ANSWER_MS);
    try {
      const reply = this.#bus.call(new this.#dbus.Message(request));
      return (await Promise.race([reply, late.promise, this.#broken.promise]))?.body ?? [];
    } finally {
      clearTimeout(timer);
    }
  }

  /** `answer` gives the reply to a call, or undefined for one that it does not know. */
  serve(
    answer: (call: Message, variant: (signature: string, value: unknown) => unknown) => [string, unknown] | undefined,
  ): void {
    const { Message, Variant } = this.#dbus;
    this.#bus.addMethodHandler((call) => {
      const reply = answer(call, (signature, value) => new Variant(signature, value));
      if (reply) this.#bus.send(Message.newMethodReturn(call, reply[0], [reply[1]]));
      return reply !== undefined;
    });
  }

  /** Gives up the names that it owns. */
  close(): void {
    this.#bus.disconnect();
  }
}
