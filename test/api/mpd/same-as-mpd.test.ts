/** One script, sent to Debian's MPD and to Onebit over the same folder. docs/mpd.md lists each thing that is masked. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { connectMpd, quoted, valuesIn } from '../../support/mpd-client.ts';
import { needsMpd, serveMpd, startRealMpd, writeAlbums } from '../../support/mpd-rig.ts';
import { scratchFolder } from '../../support/scratch.ts';

const SONG = '"Éloise Trio/Blue Hours/9 take.dsf"';
const list = (...commands) => ['command_list_ok_begin', ...commands, 'command_list_end'].join('\n');
/** MPD answers a pause at once, but may still be opening the song. */
const paused = (command) => list(command, 'pause 1');

const BROWSING = String.raw`
  ping
  stats
  tagtypes
  lsinfo
  lsinfo "Éloise Trio/Blue Hours"
  lsinfo mixed
  lsinfo loose.flac
  lsinfo nowhere
  listall
  listall mixed
  listallinfo
  list album
  list artist
  list albumartist
  list genre
  list date artist Zed
  list album "Éloise Trio"
  list album group albumartist
  list title group album group genre
  list file genre Jazz
  list colour
  find artist Zed
  find artist zed
  find albumartist Ann
  find genre "" composer Bach
  find title "It's \"Noon\""
  find file loose.flac
  find base mixed
  find base nowhere
  find artist
  search title DAWN
  search artist éloise album mix
  search any bach
  search file CD1
  search file .dsf sort Title
  search any "" sort -Track window 1:3
  find ${quoted('(Artist == "Ann")')}
  find ${quoted("(Artist != 'Zed')")}
  find ${quoted(String.raw`(Title == 'Back\\slash')`)}
  search ${quoted("(Title == 'dawn')")}
  search ${quoted("((Album contains 'HOURS') AND (!(Title contains 'a')))")}
  find ${quoted("(base 'mixed/CD2')")}
  find ${quoted("(AudioFormat == '96000:24:2')")}
  find ${quoted("(modified-since '2001-01-01T00:00:00Z')")} window 0:1
  find ${quoted("(Artist == 'x'")}
  count artist Zed
  count group genre
  count genre Jazz group album
  tagtypes clear
  tagtypes enable Title artist
  lsinfo loose.flac
  tagtypes disable Artist
  tagtypes
  tagtypes all
  readpicture loose.flac 0
  albumart loose.flac 0
  sticker get song loose.flac rating
  sticker set song loose.flac rating 8
  sticker get song loose.flac rating
  sticker list song loose.flac
  sticker find song "" rating
  sticker find song "" rating < 5
  sticker delete song loose.flac rating
  sticker list song loose.flac
  listpartitions
  channels
  nonsense
  ping 1
  add "unclosed`;

/** #N stands for the id of the song at position N. */
const QUEUEING = String.raw`
  setvol 40
  status
  currentsong
  add "Éloise Trio"
  addid loose.flac 1
  add nowhere
  addid mixed
  findadd album Mixed
  playlistinfo
  playlistinfo 2:4
  playlistinfo 99
  playlistid #3
  playlistid 9999
  playlistfind artist Zed
  playlistsearch title DAWN
  move 0 3
  plchangesposid VERSION
  move 1:3 4
  playlist
  moveid #5 0
  swap 1 4
  plchanges VERSION
  swapid #0 #1
  move 0 99
  delete 5
  deleteid #0
  delete 99
  plchanges 0
  save kept
  save kept
  playlistadd kept mixed
  playlistmove kept 0 2
  playlistdelete kept 1
  rename kept other
  listplaylists
  listplaylist other
  listplaylistinfo other
  searchaddpl found title dawn
  listplaylist found
  playlistclear found
  listplaylist found
  rm found
  rm found
  clear
  load other 1:3
  load nowhere
  playlist
  clear
  searchadd album blue
  next
  repeat 1
  single 1
  status
  repeat 0
  single 0
  random 2
  volume -15
  getvol
  setvol 101
  replay_gain_mode album
  replay_gain_status
  replay_gain_mode off
  play 99`;

const PLAYING = [
  paused('play 1'),
  'currentsong',
  'status',
  `addid ${SONG} +0`,
  'seekcur 7.5',
  'status',
  paused('previous'),
  'currentsong',
  'consume 1',
  paused('next'),
  'playlistinfo',
  'consume 0',
  'stop',
  'status',
  list('ping', 'getvol', 'playlistinfo 99', 'clear'),
  'command_list_begin\nclear\nstatus\ncommand_list_end',
];

/** Numbers ids in the order in which they are first seen. */
function masker() {
  const ids = [];
  return (reply) =>
    reply
      .replace(/^(ACK \S+ \{\w*\}).*/m, '$1')
      .replace(/^((?:directory|playlist): .*\n)Last-Modified: .*\n/gm, '$1')
      .replace(/^(uptime|playtime|db_update|playlist|elapsed): [\d.]+$/gm, (line, key) =>
        key === 'elapsed' ? `elapsed: ${Number(line.slice(9)) > 7 ? 'after the seek' : 'at the start'}` : key,
      )
      .replace(/^(bitrate: |time: |Format: dsd).*\n/gm, '')
      .replace(
        /^(Id|songid|nextsongid): (\d+)$/gm,
        (_, key, id) => `${key}: ${ids.includes(id) ? ids.indexOf(id) : ids.push(id) - 1}`,
      )
      // The order of a song's tags carries no meaning.
      .replace(/(?:^(?!Pos|Id|Time)[A-Z][\w-]+: .*\n)+(?=Time: )/gm, (tags) => tags.split(/^/m).sort().join(''));
}

async function answers(where, script) {
  const client = await connectMpd(where);
  const mask = masker();
  const replies = [];
  let versions = [];
  for (const command of script) {
    const ids = valuesIn(await client.ask('playlistinfo'), 'Id');
    versions = [versions.at(-1), valuesIn(await client.ask('status'), 'playlist')[0]];
    const text = command.replace(/#(\d)/g, (_, position) => ids[position]).replace('VERSION', versions[0]);
    replies.push(`> ${command}\n${mask(await client.ask(text))}`);
  }
  client.close();
  return replies;
}

test("a script gets the same answers from Onebit as from Debian's MPD", needsMpd, async (context) => {
  const music = scratchFolder();
  writeAlbums(music);
  const [real, ours] = await Promise.all([startRealMpd(music), serveMpd(music)]);
  context.after(() => Promise.all([real.stop(), ours.stop()]));
  await ours.api.outputs.updateProfile({ id: ours.outputId, changes: { volume: 'software' } });

  const script = [...`${BROWSING}${QUEUEING}`.trim().split(/\n */), ...PLAYING];
  context.diagnostic(`${script.length} commands`);
  const [expected, actual] = [await answers(real.socket, script), await answers(ours.port, script)];
  const differing = (replies) => replies.filter((_, at) => actual[at] !== expected[at]).join('\n');
  assert.equal(differing(actual), differing(expected));
  assert.ok(expected.filter((reply) => reply.includes('\nfile: ')).length > 30);
  assert.equal(ours.printed.stderr, '');
});
