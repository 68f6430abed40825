// Debian's dbus-daemon and rtkit, on a bus of the test's own. PipeWire itself is in usb-dac.test.ts.
import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { promisify } from 'node:util';
import { Message, sessionBus, Variant } from '@jellybrick/dbus-next';
import { reserveCard } from '../../core/output/alsa/reservation.ts';
import { startFor } from '../support/network-pair.ts';
import { scratchFolder } from '../support/scratch.ts';
import { until } from '../support/until.ts';

const RESERVE = 'org.freedesktop.ReserveDevice1';
const isHeavyRoot = process.env.ONEBIT_HEAVY === '1' && process.getuid?.() === 0;

describe('on a Linux desktop', { skip: process.platform !== 'linux' }, () => {
  let daemon, address;

  before(async () => {
    const folder = scratchFolder();
    const rules = '<allow user="*"/><allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/>';
    const configuration = `<busconfig><listen>unix:path=${folder}/bus</listen><policy context="default">${rules}</policy></busconfig>`;
    writeFileSync(join(folder, 'bus.conf'), configuration);
    daemon = spawn('dbus-daemon', [`--config-file=${folder}/bus.conf`, '--print-address']);
    address = String(await once(daemon.stdout, 'data')).trim();
    process.env.DBUS_SESSION_BUS_ADDRESS = address;
  });
  after(() => daemon.kill());

  function peer(t, answer) {
    const bus = sessionBus({ busAddress: address });
    t.after(() => bus.disconnect());
    bus.addMethodHandler((call) => (bus.send(Message.newMethodReturn(call, ...answer(call))), true));
    const call = async (request) => (await bus.call(new Message(request))).body[0];
    const isOwned = (name) =>
      call({
        destination: 'org.freedesktop.DBus',
        path: '/',
        interface: 'org.freedesktop.DBus',
        member: 'NameHasOwner',
        signature: 's',
        body: [name],
      });
    return { bus, call, isOwned };
  }

  test('a card is taken from an owner who yields, kept while in use, and then given back', async (t) => {
    const name = `${RESERVE}.Audio5`;
    const { bus, call, isOwned } = peer(t, ({ body }) => ['b', [body[0] > 0]]);
    await bus.requestName(name, 1 | 4);
    const reservation = await reserveCard(5, 'The DAC');
    const path = '/org/freedesktop/ReserveDevice1/Audio5';
    const askForIt = () =>
      call({ destination: name, path, interface: RESERVE, member: 'RequestRelease', signature: 'i', body: [0] });
    assert.deepEqual([reservation.wasHeld, await askForIt()], [true, false]);
    reservation.release();
    await until(async () => !(await isOwned(name)));
  });

  test('an owner who will not yield is named', async (t) => {
    const { bus } = peer(t, ({ member }) => (member === 'Get' ? ['v', [new Variant('s', 'JACK')]] : ['b', [false]]));
    await bus.requestName(`${RESERVE}.Audio6`, 1 | 4);
    await assert.rejects(reserveCard(6, 'The DAC'), { code: 'device-busy', message: /JACK is using it/ });
  });

  test('a bus that is not there is no obstacle', async (t) => {
    process.env.DBUS_SESSION_BUS_ADDRESS = `unix:path=${scratchFolder()}/none`;
    t.after(() => (process.env.DBUS_SESSION_BUS_ADDRESS = address));
    assert.equal((await reserveCard(7, 'The DAC')).wasHeld, false);
  });

  test(
    'a thread that may not be real-time is raised by rtkit, while it is urgent',
    { skip: !isHeavyRoot },
    async (t) => {
      // A stand-in for polkit, which allows all.
      const { bus, isOwned } = peer(t, () => ['(bba{ss})', [[true, false, {}]]]);
      await bus.requestName('org.freedesktop.PolicyKit1', 4);
      const env = { DBUS_SYSTEM_BUS_ADDRESS: address };
      startFor(
        t,
        ['/usr/libexec/rtkit-daemon', '--no-canary', '--no-chroot', '--no-drop-privileges', '--no-limit-resources'],
        env,
      );
      await until(() => isOwned('org.freedesktop.RealtimeKit1'), { seconds: 30 });
      const client = `
      import { getPriority } from 'node:os';
      import { createUrgencySwitch } from '../../core/output/thread-priority.ts';
      import { until } from '../support/until.ts';
      const [setUrgent, ordinary] = [createUrgencySwitch(), getPriority()];
      setUrgent(true);
      const raised = await until(() => getPriority() < ordinary && getPriority(), { seconds: 30 });
      setUrgent(false);
      console.log(raised, getPriority() === ordinary);
      process.exit();`;
      const command = [
        '--bounding-set',
        '-sys_nice',
        'prlimit',
        '--rtprio=0',
        process.execPath,
        '--input-type=module',
        '-e',
        client,
      ];
      const options = { cwd: import.meta.dirname, env: { ...process.env, ...env } };
      assert.equal((await promisify(execFile)('setpriv', command, options)).stdout, '-11 true\n');
    },
  );
});
