import '@fontsource-variable/inter/opsz.css';
import '@fontsource-variable/newsreader/opsz.css';
import './styles/theme.css';
import './styles/base.css';
import { createRoot } from 'react-dom/client';
import { stayConnected } from './connection/connect.ts';
import { App } from './shell/app.tsx';
import { followHistory } from './state/router.ts';

followHistory();
void stayConnected();
createRoot(document.getElementById('root')!).render(<App />);
