import type { ReactNode } from 'react';
import { api } from '../../connection/api.ts';
import { useQuery } from '../../connection/use-query.ts';
import { Button } from '../../controls/button.tsx';
import { useServer } from '../../state/server.ts';

/** The way on, when the computer cannot keep up. */
export function LightenButton(): ReactNode {
  const message = useServer((server) => server.player.problem?.message);
  const { data: label } = useQuery(['lighter', message], () => api.sound.lighter(), { revision: 0 });
  return label ? (
    <Button kind="primary" onPress={() => api.sound.lighten()}>
      {label} and play
    </Button>
  ) : null;
}
