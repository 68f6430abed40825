import '@fontsource-variable/inter/opsz.css';
import '@fontsource-variable/newsreader/opsz.css';
import './styles/theme.css';
import './styles/base.css';
import { QueryClientProvider } from '@tanstack/react-query';
import { createRoot } from 'react-dom/client';
import { stayConnected } from './connection/connect.ts';
import { keepAnswersFresh, queryClient } from './connection/queries.ts';
import { App } from './shell/app.tsx';
import { followHistory } from './state/router.ts';

followHistory();
keepAnswersFresh();
void stayConnected();
createRoot(document.getElementById('root')!).render(
  <QueryClientProvider client={queryClient}>
    <App />
  </QueryClientProvider>,
);
