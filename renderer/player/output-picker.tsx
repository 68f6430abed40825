import { Check, Speaker } from 'lucide-react';
import type { ReactNode } from 'react';
import { api } from '../connection/api.ts';
import { Flyout } from '../controls/flyout.tsx';
import { describeOutput, outputIcon } from '../outputs/describe.ts';
import { DopSwitch, ListenSwitch } from '../outputs/switches.tsx';
import { run } from '../state/notices.ts';
import { href } from '../state/router.ts';
import { useCurrentOutput, useServer } from '../state/server.ts';
import { usePanels } from '../state/view.ts';
import './output-picker.css';

const setOpen = (outputs: boolean): void => usePanels.setState({ outputs });

function reveal(element: HTMLElement | null): void {
  // The panel has no size until it has been placed.
  requestAnimationFrame(() => element?.scrollIntoView({ block: 'nearest' }));
}

export function OutputPicker(): ReactNode {
  const outputs = useServer((server) => server.outputs);
  const current = useCurrentOutput();
  const name = current?.name ?? 'No output';
  return (
    <Flyout
      label="Output"
      open={usePanels((panels) => panels.outputs)}
      onOpenChange={setOpen}
      placement="top end"
      trigger={(props) => (
        <button type="button" className="signal-light output-name" aria-label={`Output: ${name}`} {...props}>
          <Speaker aria-hidden />
          <span className="clipped">{name}</span>
        </button>
      )}
    >
      <h2>Play on</h2>
      <ul className="output-choices">
        {outputs.map((output) => {
          const Icon = outputIcon(output);
          return (
            <li key={output.id}>
              <button
                type="button"
                aria-pressed={output.current}
                ref={output.current ? reveal : undefined}
                onClick={() => run(api.outputs.select({ id: output.id }))}
              >
                <Icon aria-hidden />
                <span>
                  <strong className="clipped">{output.name}</strong>
                  <span className="clipped note">{describeOutput(output)}</span>
                </span>
                {output.current && <Check aria-hidden />}
              </button>
            </li>
          );
        })}
      </ul>
      {current && (
        <>
          <div className="output-switches">
            <p className="eyebrow clipped">{current.name}</p>
            <DopSwitch output={current} />
            {current.backend === 'virtual' && <ListenSwitch />}
          </div>
          <a className="button" href={href('outputs', current.id)} onClick={() => setOpen(false)}>
            Settings for this output
          </a>
        </>
      )}
    </Flyout>
  );
}
