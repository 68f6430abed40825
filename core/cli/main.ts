import { COMMANDS } from './commands.ts';
import { runCommands } from './run-commands.ts';

await runCommands(COMMANDS);
