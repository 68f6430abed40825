import { CircleAlert, CircleCheck, LoaderCircle, X } from 'lucide-react';
import { useEffect, useRef, type ReactNode } from 'react';
import type { Job } from '../../core/app/jobs.ts';
import { api } from '../connection/api.ts';
import { useConnection } from '../connection/connect.ts';
import { Button, IconButton } from '../controls/button.tsx';
import { Progress } from '../controls/feedback.tsx';
import { download } from '../controls/files.ts';
import { Flyout } from '../controls/flyout.tsx';
import { followJobs, useJobs } from '../state/jobs.ts';
import { notify } from '../state/notices.ts';
import { usePanels } from '../state/view.ts';
import { counted, dotted } from '../words.ts';
import './jobs.css';

const MOST_LINES = 20;
const ENDINGS = { running: '', done: 'Done', failed: 'It had problems', cancelled: 'Cancelled' };

const setOpen = (jobs: boolean): void => usePanels.setState({ jobs });

function JobView({ job }: { job: Job }): ReactNode {
  const { id, title, state, fraction, detail, path, failures = [], warnings = [] } = job;
  const lines = [...failures, ...warnings];
  const bridge = window.onebit;
  return (
    <li>
      <div>
        <strong className="clipped">{title}</strong>
        <p className="note">{dotted(ENDINGS[state], detail) || 'Starting…'}</p>
      </div>
      {state === 'running' ? (
        <Button aria-label={`Cancel: ${title}`} onPress={() => api.jobs.cancel({ id })}>
          Cancel
        </Button>
      ) : (
        <IconButton icon={X} label={`Dismiss: ${title}`} onPress={() => api.jobs.dismiss({ id })} />
      )}
      {state === 'running' && <Progress label={title} fraction={fraction} />}
      {lines.slice(0, MOST_LINES).map((line, index) => (
        <p key={index} className={index < failures.length ? 'callout bad' : 'callout warn'}>
          {line}
        </p>
      ))}
      {lines.length > MOST_LINES && (
        <Button onPress={() => download('problems.txt', lines.join('\n'))}>Save all {lines.length} messages</Button>
      )}
      {state !== 'running' && bridge && path && (
        <Button onPress={() => bridge.showInFolder(path)}>Show in folder</Button>
      )}
    </li>
  );
}

/** Tells of each job that ends while its panel is shut. */
function useEndings(jobs: Job[]): void {
  const running = useRef(new Set<number>());
  useEffect(() => {
    for (const { id, title, state, warnings } of jobs) {
      if (state === 'running') running.current.add(id);
      else if (running.current.delete(id) && !usePanels.getState().jobs) {
        const level = state === 'failed' ? 'error' : warnings?.length ? 'warning' : 'info';
        const message = `${title}: ${ENDINGS[state].toLowerCase()}.`;
        notify({ level, message, action: { label: 'Show', run: () => setOpen(true) } });
      }
    }
    if (jobs.length === 0) setOpen(false);
  }, [jobs]);
}

/** In the top bar while there are long jobs, under way or ended. */
export function JobsButton(): ReactNode {
  const { jobs } = useJobs();
  const online = useConnection((connection) => connection.state === 'online');
  useEffect(() => (online ? followJobs() : undefined), [online]);
  const open = usePanels((panels) => panels.jobs);
  useEndings(jobs);
  if (jobs.length === 0) return null;
  const running = jobs.filter(({ state }) => state === 'running');
  const done = running.reduce((sum, { fraction = 0 }) => sum + fraction, 0) / running.length;
  const icon =
    running.length > 0 ? LoaderCircle : jobs.some(({ state }) => state === 'failed') ? CircleAlert : CircleCheck;
  const text = running.length > 0 ? `${counted(running.length, 'job')} · ${Math.floor(100 * done)}%` : 'Jobs';
  return (
    <Flyout
      label="Jobs"
      open={open}
      onOpenChange={setOpen}
      placement="bottom end"
      trigger={(props) => (
        <Button kind="quiet" icon={icon} className="jobs-button" {...props}>
          {text}
        </Button>
      )}
    >
      <div>
        <h2>Jobs</h2>
        <p className="note">They go on while you browse and listen.</p>
      </div>
      <ul className="jobs">
        {jobs.toReversed().map((job) => (
          <JobView key={job.id} job={job} />
        ))}
      </ul>
    </Flyout>
  );
}
