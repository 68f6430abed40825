import { create } from 'zustand';
import type { Job } from '../../core/app/jobs.ts';
import { api } from '../connection/api.ts';
import { followStream } from '../connection/use-stream.ts';

/** The app's long jobs, oldest first. A paired remote is told of none. */
export const useJobs = create<{ jobs: Job[] }>(() => ({ jobs: [] }));

/** Returns the function that stops following them. */
export function followJobs(): () => void {
  return followStream<Job[]>(api.jobs.watch, (jobs) => useJobs.setState({ jobs }));
}
