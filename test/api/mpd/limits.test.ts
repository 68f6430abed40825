/** What the MPD server refuses, and its switch. All on loopback. The tests follow on in order. */
import assert from 'node:assert/strict';
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { BUILT_ENTRY, runOnebit } from '../../support/cli.ts';
import { connectMpd, quoted, valuesIn } from '../../support/mpd-client.ts';
import { needsMpd, serveMpd, writeSong } from '../../support/mpd-rig.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { serveApp } from '../../support/served-app.ts';
import { until } from '../../support/until.ts';

/** The process's listening TCP sockets and all its UDP ones, as Linux lists them: "0100007F:19C8". */
function openPorts(pid) {
  const linkOf = (fd) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${fd}`);
    } catch {
      return 'closed';
    }
  };
  const own = new Set(readdirSync(`/proc/${pid}/fd`).map(linkOf));
  return ['tcp', 'tcp6', 'udp', 'udp6'].flatMap((kind) => {
    const rows = readFileSync(`/proc/${pid}/net/${kind}`, 'utf8')
      .split('\n')
      .map((row) => row.trim().split(/\s+/));
    return rows
      .filter((row) => own.has(`socket:[${row[9]}]`) && (kind.startsWith('udp') || row[3] === '0A'))
      .map((row) => row[1]);
  });
}

describe('the limits of the MPD server', needsMpd, () => {
  const [music, elsewhere] = [scratchFolder(), scratchFolder()];
  const outside = join(elsewhere, 'private.dsf');
  let served;

  async function askOnce(text) {
    const client = await connectMpd(served.port);
    return client.ask(text).finally(client.close);
  }

  before(async () => {
    writeSong(join(music, 'two\nlines.dsf'), { TIT2: 'One\nfile: evil\r\nOK\n<b>title</b>' });
    writeSong(outside, { TIT2: 'Private' });
    served = await serveMpd(music);
  });

  after(() => served.stop());

  test('with no password it listens on loopback alone, and says where', () => {
    assert.deepEqual(
      openPorts(served.child.pid).map((address) => address.slice(0, 8)),
      ['0100007F', '0100007F'],
    );
    assert.match(served.printed.stdout, new RegExp(`\nmpd://127.0.0.1:${served.port}\n$`));
  });

  test('a line break in a title, a name or a refusal stays in its line', async () => {
    await served.api.playlists.create({ name: 'a\nOK' });
    const reply = await askOnce(
      'command_list_begin\nadd "two lines.dsf"\nplaylistinfo\nlist title\nlistplaylists\ncommand_list_end',
    );
    assert.deepEqual(valuesIn(reply, 'file'), ['two lines.dsf']);
    for (const title of valuesIn(reply, 'Title')) assert.match(title, /^One file: evil +OK <b>title<\/b>$/);
    assert.deepEqual([valuesIn(reply, 'Title').length, valuesIn(reply, 'playlist')], [2, ['a OK']]);
    assert.match(await askOnce('list "a\rb"'), /^ACK [^\r\n]*\n$/);
  });

  test('nothing outside the library can be named, and a queued file does not give its place away', async () => {
    const names = [outside, `file://${outside}`, `../${basename(elsewhere)}/private.dsf`, served.origin];
    const commands = [
      'add NAME',
      'addid NAME',
      'lsinfo NAME',
      'listall NAME',
      'albumart NAME 0',
      'readpicture NAME 0',
      'playlistadd x NAME',
      'load NAME',
    ];
    for (const name of names)
      for (const command of commands)
        assert.match(await askOnce(command.replace('NAME', quoted(name))), /^ACK \[(4|50)@0\]/, command);
    for (const command of ['kill', 'config', 'mount a b', 'constructor'])
      assert.match(await askOnce(command), /^ACK \[5@0\]/);
    assert.equal((await served.api.player.status()).queueLength, 1);
    await served.api.player.playPaths({ paths: [outside], when: 'last' });
    assert.deepEqual(valuesIn(await askOnce('playlistinfo 1'), 'file'), ['(not in the library)/private.dsf']);
  });

  test('an HTTP request is cut off before its body', async () => {
    assert.equal(await askOnce('POST / HTTP/1.1\r\nhost: localhost\r\n\r\nclear'), '(closed)');
    assert.equal((await served.api.player.status()).queueLength, 2);
  });

  test('an endless line or list, and a command while idling, end the connection', async () => {
    const client = await connectMpd(served.port);
    client.socket.write(`find title ${'a'.repeat(8192)}`);
    assert.equal(await client.read(), '(closed)');
    assert.equal(await askOnce(`command_list_begin\nclear${`\nping ${'a'.repeat(8000)}`.repeat(270)}`), '(closed)');
    assert.equal(await askOnce('idle update\nclear'), '(closed)');
    assert.equal((await served.api.player.status()).queueLength, 2);
  });

  test('a filter that is too deep, or a regular expression, is refused', async () => {
    for (const filter of ['(!'.repeat(3000), "(title =~ '(a+)+$')"])
      assert.match(await askOnce(`find ${quoted(filter)}`), /^ACK \[2@0\] \{find\}/);
  });

  test('the hundred and first client is turned away, until one leaves', async () => {
    const clients = [];
    await until(async () => {
      const client = await connectMpd(served.port);
      return client.greeting.startsWith('OK MPD') && clients.push(client) === 100;
    });
    assert.equal((await connectMpd(served.port)).greeting, '(closed)');
    for (const client of clients) client.close();
    await until(async () => (await askOnce('ping')) === 'OK\n');
  });

  test('a port that is taken gets one line', async () => {
    const { code, stderr } = await runOnebit(
      ['serve', '--port', '0', '--mpd', served.port],
      { ONEBIT_HOME: scratchFolder() },
      { entry: BUILT_ENTRY },
    );
    assert.equal(code, 1);
    assert.match(stderr, /^onebit: .*another program is using the port\n$/);
  });

  test('a new password ends the connections, is needed from then on, and is not stored', async () => {
    const earlier = await connectMpd(served.port);
    const { addresses } = await served.api.mpd.configure({ password: 'sésame' });
    assert.equal(await earlier.read(), '(closed)');
    const client = await connectMpd(Number(addresses[0].split(':')[1]));
    for (const command of ['status', 'idle', 'listall', 'clear'])
      assert.match(await client.ask(command), /^ACK \[4@0\]/);
    assert.ok(valuesIn(await client.ask('notcommands'), 'command').includes('play'));
    assert.match(await client.ask('password sesame'), /^ACK \[3@0\]/);
    assert.equal(await client.ask('password sésame'), 'OK\n');
    assert.match(await client.ask('status'), /playlistlength: 2/);
    assert.doesNotMatch(readFileSync(join(served.home, 'mpd.json'), 'utf8'), /same/);
  });

  test("--mpd lasts for one run, the switch for good, and while it is off no port is open but the app's own", async () => {
    async function restart() {
      assert.equal((await served.stop()).stderr, '');
      served = await serveApp({ entry: BUILT_ENTRY, home: served.home });
      return openPorts(served.child.pid).length;
    }
    assert.equal(await restart(), 1);
    await served.api.mpd.configure({ enabled: true, port: 0 });
    assert.equal(await restart(), 2);
    assert.deepEqual((await served.api.mpd.configure({ enabled: false })).addresses, []);
    assert.equal(openPorts(served.child.pid).length, 1);
  });
});
