import { useId, useState, type ReactNode } from 'react';
import type { BitPerfectResult, Output } from '../../core/playback/types.ts';
import { api } from '../connection/api.ts';
import { useQuery } from '../connection/use-query.ts';
import { confirm } from '../controls/ask.tsx';
import { Button } from '../controls/button.tsx';
import { Select, Setting } from '../controls/fields.tsx';
import { moment } from '../words.ts';

const WARNING = {
  title: 'Turn the amplifier down',
  text: 'The test pauses the music and plays a few seconds of a test pattern, which sounds like noise.',
  action: 'Run the test',
};

export function BitPerfectTest({ output }: { output: Output }): ReactNode {
  const needsInput = output.backend !== 'virtual';
  const { data: inputs = [] } = useQuery(['inputs', useId()], async () => (needsInput ? api.outputs.inputs() : []), {
    revision: 0,
  });
  const [chosenId, setChosenId] = useState<string>();
  const [result, setResult] = useState<BitPerfectResult>();
  const inputId = chosenId ?? inputs[0]?.id;

  async function test(): Promise<void> {
    if (needsInput && !(await confirm(WARNING))) return;
    setResult(undefined);
    setResult(await api.outputs.testBitPerfect({ id: output.id, inputId }));
  }

  const { verifiedAt } = output.profile;
  let how = 'It sends a known pattern through the whole engine, and compares what arrives.';
  if (needsInput)
    how += inputId
      ? ' Choose the input that hears this output by a digital loopback.'
      : ' It needs a digital loopback input, and none was found.';
  return (
    <div className="panel">
      <Setting title={verifiedAt ? `Last passed ${moment(verifiedAt)}` : 'Not tested yet'} hint={how}>
        {inputId && (
          <Select
            label="Loopback input"
            value={inputId}
            options={inputs.map(({ id, name }) => [id, name])}
            onChange={setChosenId}
          />
        )}
        <Button disabled={!output.connected || (needsInput && !inputId)} onPress={test}>
          Run the test
        </Button>
      </Setting>
      <div role="status">
        {result && (
          <div className={result.passed ? 'callout good test-result' : 'callout bad test-result'}>
            <strong>{result.summary}</strong>
            {result.faults.map(({ kind, message }) => (
              <p key={kind}>{message}</p>
            ))}
          </div>
        )}
      </div>
    </div>
  );
}
