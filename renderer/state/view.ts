import { create } from 'zustand';
import { persist } from 'zustand/middleware';

type Values = Record<string, unknown>;

const useSession = create<Values>(() => ({}));
const useStored = create<Values>()(persist(() => ({}), { name: 'onebit-view', version: 1 }));

/** State that outlives its screen, until the window closes. */
export function useRemembered<T>(key: string, initial: T): [T, (value: T) => void] {
  const value = useSession((values) => values[key] as T | undefined);
  return [value ?? initial, (next) => useSession.setState({ [key]: next })];
}

/** State that this device keeps from one start to the next. */
export function usePreference<T>(key: string, initial: T): [T, (value: T) => void] {
  const value = useStored((values) => values[key] as T | undefined);
  return [value ?? initial, (next) => useStored.setState({ [key]: next })];
}

export const usePanels = create(() => ({
  queue: false,
  signalPath: false,
  outputs: false,
  drawer: false,
  jobs: false,
}));

export function togglePanel(panel: keyof ReturnType<typeof usePanels.getState>): void {
  usePanels.setState((panels) => ({ [panel]: !panels[panel] }));
}
