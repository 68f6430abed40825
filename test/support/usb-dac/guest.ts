// Runs inside the guest, bundled. It only acts and records: the test judges /out/report.json and the takes.
import { execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { connect } from '../../../core/api/server/client.ts';
import { until } from '../until.ts';

const PCM_STATUS = '/proc/asound/DAC/pcm0p/sub0/status';
const report = {};
const shell = (command) => execSync(command, { encoding: 'utf8' }).trim();
const start = (command) => spawn(command, { shell: true, stdio: 'ignore' });

function onebit(...args) {
  const child = spawn(process.execPath, ['/project/bin/onebit.js', ...args]);
  const printed = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) child[stream].on('data', (text) => (printed[stream] += text));
  return { printed, done: once(child, 'close').then(([code]) => ({ code, ...printed })) };
}

function holder() {
  const thread = /owner_pid\s*: (\d+)/.exec(readFileSync(PCM_STATUS, 'utf8'))?.[1];
  return thread && existsSync(`/proc/${thread}`) ? shell(`basename $(readlink /proc/${thread}/exe)`) : undefined;
}

const levels = () => shell('amixer -c DAC').match(/-?[\d.]+dB/g);

async function plugIn() {
  start('chrt -f 50 /tmp/dac /tmp/takes');
  await until(() => existsSync('/dev/snd/pcmC0D0p'));
}

/** Keeps what `act` gives, and the streams that the DAC got meanwhile. */
async function scene(name, act) {
  console.log(name, process.uptime().toFixed(1));
  const before = readdirSync('/tmp/takes');
  const found = await act();
  const takes = readdirSync('/tmp/takes').filter((take) => !before.includes(take));
  for (const take of takes) copyFileSync(`/tmp/takes/${take}`, `/out/${take}`);
  report[name] = { ...found, takes: takes.sort() };
  writeFileSync('/out/report.json', JSON.stringify(report));
}

shell('dmesg -n 1; modprobe -d /kernel -a snd-usb-audio vhci-hcd; /lib/systemd/systemd-udevd --daemon 2>/dev/null >&2');
shell('cp /out/dac /out/*.dsf /tmp/; dbus-uuidgen >/etc/machine-id');
process.env.DBUS_SESSION_BUS_ADDRESS = shell('dbus-daemon --session --fork --print-address');
Object.assign(process.env, { ONEBIT_HOME: '/tmp/app', ONEBIT_BUFFER_MS: '1000' });
await plugIn();

const { printed } = onebit('serve', '--port', '0');
const url = new URL(await until(() => /^(http\S+)\n/.exec(printed.stdout)?.[1]));
const { api } = await connect(url.origin, url.searchParams.get('token'));
const findDac = async () => (await api.outputs.list()).find(({ name }) => name === 'Test DAC');
const { id } = await findDac();
await api.outputs.select({ id });

const confirm = (mode) =>
  api.outputs.updateProfile({ id, changes: { confirmed: { native: 0, dop: 0, 'dop-pair': 0, [mode]: 64 } } });
const statusWhen = (condition) =>
  until(async () => {
    await new Promise((resolve) => setTimeout(resolve, 200));
    const status = await api.player.status();
    return (condition(status) || status.problem) && status;
  });

async function playAlbum() {
  await api.player.playPaths({ paths: ['/tmp/1.dsf', '/tmp/2.dsf'] });
  const { bitPerfect } = await statusWhen(({ seconds, state }) => seconds > 0 || state === 'stopped');
  return { bitPerfect, problem: (await statusWhen(({ state }) => state === 'stopped')).problem };
}

await scene('list', async () => ({ outputs: await api.outputs.list() }));
for (const mode of ['native', 'dop']) await scene(mode, () => confirm(mode).then(playAlbum));

await scene('unplug', async () => {
  await api.player.playPaths({ paths: ['/tmp/long.dsf'] });
  await statusWhen(({ seconds }) => seconds > 0.5);
  shell('echo 0 >/sys/devices/platform/vhci_hcd.0/detach');
  const { state, seconds, problem } = await statusWhen(({ state }) => state !== 'playing');
  await until(async () => !(await findDac()).connected);
  return { state, seconds, problem };
});
await scene('replug', async () => {
  await plugIn();
  await until(async () => (await findDac()).connected);
  await api.player.resume();
  return { problem: (await statusWhen(({ state }) => state === 'stopped')).problem };
});

// It wants logind, which is not there.
rmSync('/usr/share/wireplumber/bluetooth.lua.d/90-enable-all.lua', { force: true });
start('pipewire >/out/pipewire.log 2>&1');
await until(() => existsSync('/run/user/pipewire-0'));
start('wireplumber >/out/wireplumber.log 2>&1');

/** Another program plays through PipeWire, which holds the card for it. */
async function holdCard() {
  let player;
  await until(async () => {
    if (!player || player.exitCode !== null) player = start('exec pw-play --rate 48000 - </dev/zero');
    await new Promise((resolve) => setTimeout(resolve, 500));
    return holder() === 'pipewire';
  });
  return holder();
}

await holdCard();
await scene('lowered', async () => {
  process.env.ONEBIT_HOME = '/tmp/command';
  const before = levels();
  const play = await onebit('play', '/tmp/1.dsf', '--device', 'Test DAC', '--dsd', 'dop').done;
  return { ...play, before, after: levels(), holderAfter: await holdCard() };
});
await scene('raised', async () => {
  await api.outputs.setDeviceVolume({ id, db: 0, muted: false });
  return { holderBefore: holder(), levels: levels(), ...(await playAlbum()), holderAfter: await holdCard() };
});
process.exit(0);
