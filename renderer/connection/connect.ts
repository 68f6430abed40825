import { RPCLink as PortLink } from '@orpc/client/message-port';
import { RPCLink as SocketLink } from '@orpc/client/websocket';
import { create } from 'zustand';
import { CONNECT_MESSAGE } from '../../electron/bridge.ts';
import { applyEvent, useServer } from '../state/server.ts';
import { api, setLink, type Link } from './api.ts';

const CLOSED_AS_REVOKED = 4001;
const RETRY_MS = [250, 500, 1000, 2000, 4000];

interface Connection {
  state: 'connecting' | 'online' | 'lost' | 'revoked';
  /** Rises with each connection, so that what is on screen is fetched again. It is 0 until the first. */
  epoch: number;
}

export const useConnection = create<Connection>(() => ({ state: 'connecting', epoch: 0 }));

interface Channel {
  link: Link;
  /** Ends the channel, and tells whether the server had withdrawn this device's pairing. */
  close(): Promise<boolean>;
}

function openPort(): Channel {
  const { port1, port2 } = new MessageChannel();
  window.postMessage(CONNECT_MESSAGE, '*', [port2]);
  port1.start();
  return {
    link: new PortLink({ port: port1 }),
    close: async () => {
      port1.close();
      return false;
    },
  };
}

function openSocket(): Channel {
  const address = new URL('api', location.href);
  address.protocol = location.protocol === 'https:' ? 'wss:' : 'ws:';
  const websocket = new WebSocket(address);
  const closed = new Promise<CloseEvent>((resolve) => websocket.addEventListener('close', resolve));
  return {
    link: new SocketLink({ websocket }),
    close: async () => {
      websocket.close();
      return (await closed).code === CLOSED_AS_REVOKED;
    },
  };
}

async function followEvents(onOnline: () => void): Promise<void> {
  useServer.setState({ about: await api.app.about() });
  let caughtUp = false;
  for await (const event of await api.app.events()) {
    applyEvent(event);
    // The player's status is the last part of the state with which the stream opens.
    if (!caughtUp && event.type === 'player') {
      caughtUp = true;
      onOnline();
    }
  }
}

export async function stayConnected(): Promise<void> {
  for (let failures = 0; ; failures++) {
    const channel = window.onebit ? openPort() : openSocket();
    setLink(channel.link);
    // However the stream ends, the cure is a new connection.
    await followEvents(() => {
      failures = 0;
      useConnection.setState(({ epoch }) => ({ state: 'online', epoch: epoch + 1 }));
    }).catch(() => {});
    setLink(null);
    // It keeps trying even then, since the remote may be switched on again.
    const revoked = (await channel.close()) || useConnection.getState().state === 'revoked';
    useConnection.setState({ state: revoked ? 'revoked' : 'lost' });
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS[failures] ?? RETRY_MS.at(-1)));
  }
}
