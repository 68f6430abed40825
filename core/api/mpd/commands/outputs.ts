import { lines } from '../../../library/mpd/lines.ts';
import type { Output } from '../../../playback/types.ts';
import { integerOf } from '../arguments.ts';
import type { Backend } from '../backend.ts';
import { Refusal } from '../refusal.ts';
import { command, type Command, type Commands } from '../session.ts';

async function numbered(backend: Backend): Promise<{ number: number; output: Output }[]> {
  const outputs = (await backend.api.outputs.list()).map((output) => ({
    number: backend.outputNumber(output.id),
    output,
  }));
  return outputs.sort((a, b) => a.number - b.number);
}

/** Onebit plays to one output. To enable another moves the music there, and to disable the one in use pauses it. */
function switcher(wanted: (isCurrent: boolean) => boolean): Command {
  return command(1, 1, async ({ backend }, [word]) => {
    const asked = integerOf(word);
    const output = (await numbered(backend)).find(({ number }) => number === asked)?.output;
    if (!output) throw new Refusal('missing', 'There is no such output');
    if (wanted(output.current) === output.current) return;
    await (output.current ? backend.api.player.pause() : backend.api.outputs.select({ id: output.id }));
  });
}

export const OUTPUTS: Commands = {
  outputs: command(0, 0, async ({ backend }) => {
    const text = (await numbered(backend)).map(({ number, output }) =>
      lines({
        outputid: number,
        outputname: output.name,
        plugin: output.backend,
        outputenabled: Number(output.current),
      }),
    );
    return text.join('');
  }),
  enableoutput: switcher(() => true),
  disableoutput: switcher(() => false),
  toggleoutput: switcher((isCurrent) => !isCurrent),
};
