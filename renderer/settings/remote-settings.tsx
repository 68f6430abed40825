import { QrCode } from 'lucide-react';
import qrcode from 'qrcode-generator';
import { useState, type ReactNode } from 'react';
import type { RemoteStatus } from '../../core/api/server/remote.ts';
import { api } from '../connection/api.ts';
import { useStream, type OpenStream } from '../connection/use-stream.ts';
import { Button } from '../controls/button.tsx';
import { Dialog, openDialog } from '../controls/dialog.tsx';
import { SelectField, Setting, SwitchSetting } from '../controls/fields.tsx';
import { Section } from '../shell/page.tsx';
import { dotted, moment } from '../words.ts';
import { MpdSettings } from './mpd-settings.tsx';

type Invitation = Awaited<ReturnType<typeof api.remote.pair>>;

/** The blank border that scanners need, in modules. */
const QUIET_ZONE = 4;

const watchRemote: OpenStream<RemoteStatus> = api.remote.watch;

function Code({ text }: { text: string }): ReactNode {
  const code = qrcode(0, 'M');
  code.addData(text);
  code.make();
  const size = code.getModuleCount();
  let squares = '';
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < size; column++) if (code.isDark(row, column)) squares += `M${column} ${row}h1v1h-1z`;
  }
  const side = size + 2 * QUIET_ZONE;
  return (
    <svg
      className="qr-code"
      role="img"
      aria-label="QR code for pairing"
      viewBox={`${-QUIET_ZONE} ${-QUIET_ZONE} ${side} ${side}`}
    >
      <path d={squares} />
    </svg>
  );
}

function PairDialog({ first, close }: { first: Invitation; close: () => void }): ReactNode {
  const [{ id, url }, setInvitation] = useState(first);
  const status = useStream(watchRemote);
  const paired = status?.pairings.find((pairing) => pairing.id === id);
  const done = <Button onPress={close}>Done</Button>;
  return (
    <Dialog title="Pair a device" footer={done}>
      <p className={paired ? 'callout good' : 'prose'} role="status">
        {paired
          ? `${paired.name} is paired.`
          : 'Scan this with a phone or tablet on the same network, within ten minutes.'}
      </p>
      {!paired && (
        <>
          <Code text={url} />
          <input
            className="input"
            aria-label="Pairing address"
            readOnly
            value={url}
            onFocus={({ target }) => target.select()}
          />
          {status && status.addresses.length > 1 && (
            <SelectField
              label="Network"
              value={new URL(url).origin}
              options={status.addresses.map((address) => [address, address])}
              onChange={async (address) => setInvitation(await api.remote.pair({ address }))}
            />
          )}
        </>
      )}
    </Dialog>
  );
}

async function pair(): Promise<void> {
  const first = await api.remote.pair({});
  await openDialog((close) => <PairDialog first={first} close={close} />);
}

export function RemoteSettings(): ReactNode {
  const status = useStream(watchRemote);
  if (!status) return null;
  const { enabled, problem, addresses, pairings } = status;
  return (
    <Section title="Remote">
      <div className="panel">
        <SwitchSetting
          label="Offer Onebit to the home network"
          hint="A paired phone can browse and play. It cannot reach your files, or change what a DAC is sent."
          value={enabled}
          onChange={(next) => api.remote.setEnabled({ enabled: next })}
        />
        {enabled && (
          <Setting title={problem ?? 'Pair a phone or tablet'} hint={addresses.join(', ')}>
            <Button icon={QrCode} disabled={addresses.length === 0} onPress={pair}>
              Show a code
            </Button>
          </Setting>
        )}
        {pairings.map(({ id, name, connected, pairedAt, lastSeenAt }) => (
          <Setting
            key={id}
            title={name}
            hint={dotted(connected ? 'Connected' : `Last seen ${moment(lastSeenAt)}`, `paired ${moment(pairedAt)}`)}
          >
            <Button aria-label={`Revoke ${name}`} onPress={() => api.remote.revoke({ id })}>
              Revoke
            </Button>
          </Setting>
        ))}
        <MpdSettings />
      </div>
    </Section>
  );
}
